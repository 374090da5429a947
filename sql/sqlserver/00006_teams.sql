-- +goose Up
ALTER TABLE [User] ADD [Disabled] BIT NOT NULL CONSTRAINT [DF_User_Disabled] DEFAULT 0;
ALTER TABLE [User] ADD [Admin] BIT NOT NULL CONSTRAINT [DF_User_Admin] DEFAULT 0;
ALTER TABLE [User] ADD [ForcePasswordReset] BIT NOT NULL CONSTRAINT [DF_User_ForcePasswordReset] DEFAULT 0;
ALTER TABLE [Fido2Key] ADD [AppId] NVARCHAR(MAX) NOT NULL CONSTRAINT [DF_Fido2Key_AppId] DEFAULT N'';

CREATE TABLE [Organization] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [Name] NVARCHAR(MAX) NOT NULL,
    [BillingEmail] NVARCHAR(MAX) NOT NULL,
    [PublicKey] NVARCHAR(MAX) NOT NULL,
    [PrivateKey] NVARCHAR(MAX) NOT NULL,
    [LimitCollectionCreation] BIT NOT NULL,
    [LimitCollectionDeletion] BIT NOT NULL,
    [LimitItemDeletion] BIT NOT NULL,
    [AdminsReachAll] BIT NOT NULL,
    [CreationDate] DATETIME2(7) NOT NULL,
    [RevisionDate] DATETIME2(7) NOT NULL
);

CREATE TABLE [Membership] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [OrganizationId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Organization] ([Id]),
    [UserId] UNIQUEIDENTIFIER NULL REFERENCES [User] ([Id]),
    [Email] NVARCHAR(256) COLLATE Latin1_General_BIN2 NOT NULL,
    [Role] INT NOT NULL,
    [Permissions] BIGINT NOT NULL,
    [Status] INT NOT NULL,
    [Revoked] BIT NOT NULL,
    [OrganizationKey] NVARCHAR(MAX) NOT NULL,
    [RecoveryKey] NVARCHAR(MAX) NOT NULL,
    [ExternalId] NVARCHAR(MAX) NOT NULL,
    [CreationDate] DATETIME2(7) NOT NULL,
    [RevisionDate] DATETIME2(7) NOT NULL
);
CREATE INDEX [IX_Membership_OrganizationId] ON [Membership] ([OrganizationId]);
CREATE INDEX [IX_Membership_UserId] ON [Membership] ([UserId]);
CREATE INDEX [IX_Membership_Email] ON [Membership] ([Email]);

CREATE TABLE [Group] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [OrganizationId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Organization] ([Id]),
    [Name] NVARCHAR(MAX) NOT NULL,
    [ExternalId] NVARCHAR(MAX) NOT NULL
);
CREATE INDEX [IX_Group_OrganizationId] ON [Group] ([OrganizationId]);

CREATE TABLE [GroupMember] (
    [MembershipId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Membership] ([Id]),
    [GroupId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Group] ([Id]),
    [OrganizationId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Organization] ([Id]),
    PRIMARY KEY ([MembershipId], [GroupId])
);
CREATE INDEX [IX_GroupMember_GroupId] ON [GroupMember] ([GroupId]);
CREATE INDEX [IX_GroupMember_OrganizationId] ON [GroupMember] ([OrganizationId]);

CREATE TABLE [Collection] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [OrganizationId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Organization] ([Id]),
    [Name] NVARCHAR(MAX) NOT NULL,
    [ExternalId] NVARCHAR(MAX) NOT NULL
);
CREATE INDEX [IX_Collection_OrganizationId] ON [Collection] ([OrganizationId]);

CREATE TABLE [CollectionMember] (
    [MembershipId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Membership] ([Id]),
    [CollectionId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Collection] ([Id]),
    [OrganizationId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Organization] ([Id]),
    [ReadOnly] BIT NOT NULL,
    [HidePasswords] BIT NOT NULL,
    [Manage] BIT NOT NULL,
    PRIMARY KEY ([MembershipId], [CollectionId])
);
CREATE INDEX [IX_CollectionMember_CollectionId] ON [CollectionMember] ([CollectionId]);
CREATE INDEX [IX_CollectionMember_OrganizationId] ON [CollectionMember] ([OrganizationId]);

CREATE TABLE [CollectionGroup] (
    [GroupId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Group] ([Id]),
    [CollectionId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Collection] ([Id]),
    [OrganizationId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Organization] ([Id]),
    [ReadOnly] BIT NOT NULL,
    [HidePasswords] BIT NOT NULL,
    [Manage] BIT NOT NULL,
    PRIMARY KEY ([GroupId], [CollectionId])
);
CREATE INDEX [IX_CollectionGroup_CollectionId] ON [CollectionGroup] ([CollectionId]);
CREATE INDEX [IX_CollectionGroup_OrganizationId] ON [CollectionGroup] ([OrganizationId]);

ALTER TABLE [Cipher] ADD [OrganizationId] UNIQUEIDENTIFIER NULL REFERENCES [Organization] ([Id]);
CREATE INDEX [IX_Cipher_OrganizationId] ON [Cipher] ([OrganizationId]) WHERE [OrganizationId] IS NOT NULL;
ALTER TABLE [Attachment] ADD [OrganizationId] UNIQUEIDENTIFIER NULL REFERENCES [Organization] ([Id]);
CREATE INDEX [IX_Attachment_OrganizationId] ON [Attachment] ([OrganizationId]);

CREATE TABLE [CollectionCipher] (
    [CipherId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Cipher] ([Id]),
    [CollectionId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Collection] ([Id]),
    [OrganizationId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Organization] ([Id]),
    PRIMARY KEY ([CipherId], [CollectionId])
);
CREATE INDEX [IX_CollectionCipher_CollectionId] ON [CollectionCipher] ([CollectionId], [CipherId]);
CREATE INDEX [IX_CollectionCipher_OrganizationId] ON [CollectionCipher] ([OrganizationId], [CipherId], [CollectionId]);

CREATE TABLE [Filing] (
    [UserId] UNIQUEIDENTIFIER NOT NULL REFERENCES [User] ([Id]),
    [CipherId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Cipher] ([Id]),
    [OrganizationId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Organization] ([Id]),
    [FolderId] UNIQUEIDENTIFIER NULL REFERENCES [Folder] ([Id]),
    [Favorite] BIT NOT NULL,
    [ArchivedDate] DATETIME2(7) NULL,
    PRIMARY KEY ([UserId], [CipherId])
);
CREATE INDEX [IX_Filing_CipherId] ON [Filing] ([CipherId]);
CREATE INDEX [IX_Filing_OrganizationId] ON [Filing] ([OrganizationId]);
CREATE INDEX [IX_Filing_FolderId] ON [Filing] ([FolderId]);

CREATE TABLE [Policy] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [OrganizationId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Organization] ([Id]),
    [Type] INT NOT NULL,
    [Enabled] BIT NOT NULL,
    [Data] NVARCHAR(MAX) NOT NULL,
    [RevisionDate] DATETIME2(7) NOT NULL
);
CREATE UNIQUE INDEX [UX_Policy_OrganizationId_Type] ON [Policy] ([OrganizationId], [Type]);

-- No foreign keys: an entry outlives what it tells of.
CREATE TABLE [Event] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [OrganizationId] UNIQUEIDENTIFIER NULL,
    [Type] INT NOT NULL,
    [Date] DATETIME2(7) NOT NULL,
    [ActorId] UNIQUEIDENTIFIER NULL,
    [ActorEmail] NVARCHAR(MAX) NOT NULL,
    [SubjectId] UNIQUEIDENTIFIER NULL,
    [Detail] NVARCHAR(MAX) NOT NULL,
    [Address] NVARCHAR(MAX) NOT NULL,
    [DeviceType] INT NULL,
    [Reported] BIT NOT NULL
);
CREATE INDEX [IX_Event_OrganizationId_Date] ON [Event] ([OrganizationId], [Date]);
CREATE INDEX [IX_Event_SubjectId] ON [Event] ([SubjectId]);
CREATE INDEX [IX_Event_Date] ON [Event] ([Date]);

CREATE TABLE [SsoLink] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [UserId] UNIQUEIDENTIFIER NOT NULL REFERENCES [User] ([Id]),
    [IdentityHash] VARBINARY(32) NOT NULL,
    [Issuer] NVARCHAR(MAX) NOT NULL,
    [Subject] NVARCHAR(MAX) NOT NULL,
    [CreationDate] DATETIME2(7) NOT NULL
);
CREATE UNIQUE INDEX [UX_SsoLink_IdentityHash] ON [SsoLink] ([IdentityHash]);
CREATE INDEX [IX_SsoLink_UserId] ON [SsoLink] ([UserId]);

CREATE TABLE [SsoFlow] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [Hash] VARBINARY(32) NOT NULL,
    [Data] NVARCHAR(MAX) NOT NULL,
    [ExpirationDate] DATETIME2(7) NOT NULL
);
CREATE UNIQUE INDEX [UX_SsoFlow_Hash] ON [SsoFlow] ([Hash]);
CREATE INDEX [IX_SsoFlow_ExpirationDate] ON [SsoFlow] ([ExpirationDate]);
