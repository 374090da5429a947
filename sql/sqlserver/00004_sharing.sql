-- +goose Up
-- UserId is NULL for a request that nobody will be shown, so that the asker cannot tell whether the account exists.
CREATE TABLE [LoginRequest] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [UserId] UNIQUEIDENTIFIER NULL REFERENCES [User] ([Id]),
    [SecurityStamp] UNIQUEIDENTIFIER NOT NULL,
    [DeviceIdentifier] NVARCHAR(200) COLLATE Latin1_General_BIN2 NOT NULL,
    [DeviceType] TINYINT NOT NULL,
    [Address] NVARCHAR(64) NOT NULL,
    [CodeHash] VARBINARY(32) NOT NULL,
    [PublicKey] NVARCHAR(MAX) NOT NULL,
    [UserKey] NVARCHAR(MAX) NOT NULL,
    [CreationDate] DATETIME2(7) NOT NULL,
    [ResponseDate] DATETIME2(7) NULL,
    [ExpirationDate] DATETIME2(7) NOT NULL
);
CREATE INDEX [IX_LoginRequest_UserId] ON [LoginRequest] ([UserId]);
CREATE INDEX [IX_LoginRequest_ExpirationDate] ON [LoginRequest] ([ExpirationDate]);

CREATE TABLE [EmergencyAccess] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [UserId] UNIQUEIDENTIFIER NOT NULL REFERENCES [User] ([Id]),
    [GranteeId] UNIQUEIDENTIFIER NULL REFERENCES [User] ([Id]),
    [Email] NVARCHAR(256) COLLATE Latin1_General_BIN2 NOT NULL,
    [Type] TINYINT NOT NULL,
    [Status] TINYINT NOT NULL,
    [WaitDays] INT NOT NULL,
    [UserKey] NVARCHAR(MAX) NOT NULL,
    [CreationDate] DATETIME2(7) NOT NULL,
    [RequestDate] DATETIME2(7) NULL,
    [RemindersSent] INT NOT NULL
);
CREATE INDEX [IX_EmergencyAccess_UserId] ON [EmergencyAccess] ([UserId]);
CREATE INDEX [IX_EmergencyAccess_GranteeId] ON [EmergencyAccess] ([GranteeId]);
