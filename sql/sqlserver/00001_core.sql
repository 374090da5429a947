-- +goose Up
CREATE TABLE [Setting] (
    [Name] NVARCHAR(100) NOT NULL PRIMARY KEY,
    [Value] NVARCHAR(MAX) NOT NULL
);

CREATE TABLE [User] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [Email] NVARCHAR(256) COLLATE Latin1_General_BIN2 NOT NULL,
    [EmailVerified] BIT NOT NULL,
    [Name] NVARCHAR(200) NOT NULL,
    [AvatarColor] NVARCHAR(7) NOT NULL,
    [PasswordHash] VARBINARY(32) NOT NULL,
    [PasswordSalt] VARBINARY(64) NOT NULL,
    [PasswordRounds] INT NOT NULL,
    [SealedHint] NVARCHAR(MAX) NOT NULL,
    [KdfType] TINYINT NOT NULL,
    [KdfIterations] INT NOT NULL,
    [KdfMemory] INT NOT NULL,
    [KdfParallelism] INT NOT NULL,
    [UserKey] NVARCHAR(MAX) NOT NULL,
    [UserKeyId] NVARCHAR(32) NOT NULL,
    [PublicKey] NVARCHAR(MAX) NOT NULL,
    [PrivateKey] NVARCHAR(MAX) NOT NULL,
    [SecurityStamp] UNIQUEIDENTIFIER NOT NULL,
    [SealedApiKey] NVARCHAR(MAX) NOT NULL,
    [SealedRecoveryCode] NVARCHAR(MAX) NOT NULL,
    [CreationDate] DATETIME2(7) NOT NULL,
    [RevisionDate] DATETIME2(7) NOT NULL
);
CREATE UNIQUE INDEX [UX_User_Email] ON [User] ([Email]);

CREATE TABLE [Device] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [UserId] UNIQUEIDENTIFIER NOT NULL REFERENCES [User] ([Id]),
    [Identifier] NVARCHAR(200) COLLATE Latin1_General_BIN2 NOT NULL,
    [Name] NVARCHAR(200) NOT NULL,
    [Type] SMALLINT NOT NULL,
    [CreationDate] DATETIME2(7) NOT NULL,
    [LastActivityDate] DATETIME2(7) NOT NULL
);
CREATE UNIQUE INDEX [UX_Device_UserId_Identifier] ON [Device] ([UserId], [Identifier]);

CREATE TABLE [Session] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [UserId] UNIQUEIDENTIFIER NOT NULL REFERENCES [User] ([Id]),
    [DeviceId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Device] ([Id]),
    [ClientId] NVARCHAR(100) NOT NULL,
    [RefreshHash] VARBINARY(32) NOT NULL,
    [ExpirationDate] DATETIME2(7) NOT NULL
);
CREATE UNIQUE INDEX [UX_Session_RefreshHash] ON [Session] ([RefreshHash]);
CREATE INDEX [IX_Session_UserId] ON [Session] ([UserId]);
CREATE INDEX [IX_Session_DeviceId] ON [Session] ([DeviceId]);
CREATE INDEX [IX_Session_ExpirationDate] ON [Session] ([ExpirationDate]);

CREATE TABLE [Token] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [Hash] VARBINARY(32) NOT NULL,
    [Purpose] NVARCHAR(50) NOT NULL,
    [UserId] UNIQUEIDENTIFIER NULL REFERENCES [User] ([Id]),
    [Subject] NVARCHAR(256) COLLATE Latin1_General_BIN2 NOT NULL,
    [ExpirationDate] DATETIME2(7) NOT NULL
);
CREATE UNIQUE INDEX [UX_Token_Hash] ON [Token] ([Hash]);
CREATE INDEX [IX_Token_UserId] ON [Token] ([UserId]);
CREATE INDEX [IX_Token_ExpirationDate] ON [Token] ([ExpirationDate]);

CREATE TABLE [DomainRules] (
    [UserId] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY REFERENCES [User] ([Id]),
    [Data] NVARCHAR(MAX) NOT NULL
);

CREATE TABLE [Folder] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [UserId] UNIQUEIDENTIFIER NOT NULL REFERENCES [User] ([Id]),
    [Name] NVARCHAR(MAX) NOT NULL,
    [RevisionDate] DATETIME2(7) NOT NULL
);
CREATE INDEX [IX_Folder_UserId] ON [Folder] ([UserId]);

-- UserId takes NULL because not every dialect can relax that later, and a shared item has no one owner.
CREATE TABLE [Cipher] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [UserId] UNIQUEIDENTIFIER NULL REFERENCES [User] ([Id]),
    [FolderId] UNIQUEIDENTIFIER NULL REFERENCES [Folder] ([Id]),
    [Type] TINYINT NOT NULL,
    [Favorite] BIT NOT NULL,
    [CreationDate] DATETIME2(7) NOT NULL,
    [RevisionDate] DATETIME2(7) NOT NULL,
    [DeletedDate] DATETIME2(7) NULL,
    [ArchivedDate] DATETIME2(7) NULL,
    [Data] NVARCHAR(MAX) NOT NULL
);
CREATE INDEX [IX_Cipher_UserId] ON [Cipher] ([UserId]);
CREATE INDEX [IX_Cipher_FolderId] ON [Cipher] ([FolderId]);

CREATE TABLE [Fido2Key] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [UserId] UNIQUEIDENTIFIER NOT NULL REFERENCES [User] ([Id]),
    [Name] NVARCHAR(200) NOT NULL,
    [RpId] NVARCHAR(253) NOT NULL,
    [CredentialId] NVARCHAR(MAX) NOT NULL,
    [CredentialHash] VARBINARY(32) NOT NULL,
    [PublicKey] NVARCHAR(MAX) NOT NULL,
    [SignatureCounter] BIGINT NOT NULL,
    [CredentialType] TINYINT NOT NULL,
    [AuthenticatorType] TINYINT NULL,
    [Transports] NVARCHAR(200) NOT NULL,
    [Compromised] BIT NOT NULL,
    [Slot] INT NOT NULL,
    [Aaguid] UNIQUEIDENTIFIER NOT NULL,
    [BackupEligible] BIT NOT NULL,
    [BackedUp] BIT NOT NULL,
    [CreationDate] DATETIME2(7) NOT NULL,
    [LastUsedDate] DATETIME2(7) NULL
);
CREATE UNIQUE INDEX [UX_Fido2Key_CredentialHash] ON [Fido2Key] ([CredentialHash]);
CREATE UNIQUE INDEX [UX_Fido2Key_UserId_Slot] ON [Fido2Key] ([UserId], [Slot]);

CREATE TABLE [Fido2Challenge] (
    [Id] INT NOT NULL IDENTITY(1, 1) PRIMARY KEY,
    [UserId] UNIQUEIDENTIFIER NULL REFERENCES [User] ([Id]),
    [ChallengeHash] VARBINARY(32) NOT NULL,
    [Origin] NVARCHAR(MAX) NOT NULL,
    [Options] NVARCHAR(MAX) NOT NULL,
    [Action] SMALLINT NOT NULL,
    [CreationDate] DATETIME2(7) NOT NULL,
    [TimeOutDate] DATETIME2(7) NOT NULL
);
CREATE UNIQUE INDEX [UX_Fido2Challenge_ChallengeHash] ON [Fido2Challenge] ([ChallengeHash]);
CREATE INDEX [IX_Fido2Challenge_UserId] ON [Fido2Challenge] ([UserId]);
CREATE INDEX [IX_Fido2Challenge_TimeOutDate] ON [Fido2Challenge] ([TimeOutDate]);

-- The views and procedures are for operators' own tools. The server uses none of them.

-- +goose StatementBegin
CREATE VIEW [Fido2KeyView] AS
SELECT [Id], [UserId], [Name], [RpId], [CredentialId], [PublicKey], [SignatureCounter], [CredentialType], [AuthenticatorType],
    [Transports], [Compromised], [Slot], [Aaguid], [BackupEligible], [BackedUp], [CreationDate], [LastUsedDate]
FROM [Fido2Key];
-- +goose StatementEnd

-- +goose StatementBegin
CREATE VIEW [Fido2ChallengeView] AS
SELECT [Id], [UserId], [Origin], [Options], [Action], [CreationDate], [TimeOutDate]
FROM [Fido2Challenge];
-- +goose StatementEnd

-- +goose StatementBegin
CREATE PROCEDURE [Fido2Key_Create]
    @Id UNIQUEIDENTIFIER,
    @UserId UNIQUEIDENTIFIER,
    @Name NVARCHAR(200),
    @CredentialId NVARCHAR(MAX),
    @PublicKey NVARCHAR(MAX),
    @SignatureCounter BIGINT,
    @CredentialType TINYINT,
    @AuthenticatorType TINYINT,
    @Transports NVARCHAR(200),
    @Compromised BIT,
    @CreationDate DATETIME2(7),
    @RpId NVARCHAR(253) = N''
AS
BEGIN
    SET NOCOUNT ON;
    INSERT INTO [Fido2Key] ([Id], [UserId], [Name], [RpId], [CredentialId], [CredentialHash], [PublicKey], [SignatureCounter],
        [CredentialType], [AuthenticatorType], [Transports], [Compromised], [Slot], [Aaguid], [BackupEligible], [BackedUp], [CreationDate])
    SELECT @Id, @UserId, @Name, @RpId, @CredentialId, HASHBYTES('SHA2_256', CAST(@CredentialId AS VARCHAR(MAX))), @PublicKey, @SignatureCounter,
        @CredentialType, @AuthenticatorType, COALESCE(@Transports, N''), @Compromised, COALESCE(MAX([Slot]), 0) + 1,
        CAST('00000000-0000-0000-0000-000000000000' AS UNIQUEIDENTIFIER), CAST(0 AS BIT), CAST(0 AS BIT), @CreationDate
    FROM [Fido2Key]
    WHERE [UserId] = @UserId;
END;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE PROCEDURE [Fido2Key_ReadById]
    @Id UNIQUEIDENTIFIER
AS
BEGIN
    SET NOCOUNT ON;
    SELECT * FROM [Fido2KeyView] WHERE [Id] = @Id;
END;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE PROCEDURE [Fido2Key_ReadByUserId]
    @UserId UNIQUEIDENTIFIER
AS
BEGIN
    SET NOCOUNT ON;
    SELECT * FROM [Fido2KeyView] WHERE [UserId] = @UserId ORDER BY [CreationDate], [Slot];
END;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE PROCEDURE [Fido2Key_UpdateSignatureCounter]
    @Id UNIQUEIDENTIFIER,
    @SignatureCounter BIGINT
AS
BEGIN
    SET NOCOUNT ON;
    UPDATE [Fido2Key] SET [SignatureCounter] = @SignatureCounter WHERE [Id] = @Id AND [SignatureCounter] < @SignatureCounter;
END;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE PROCEDURE [Fido2Key_DeleteById]
    @Id UNIQUEIDENTIFIER
AS
BEGIN
    SET NOCOUNT ON;
    DELETE FROM [Fido2Key] WHERE [Id] = @Id;
END;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE PROCEDURE [Fido2Key_DeleteByUserId]
    @UserId UNIQUEIDENTIFIER
AS
BEGIN
    SET NOCOUNT ON;
    DELETE FROM [Fido2Key] WHERE [UserId] = @UserId;
END;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE PROCEDURE [Fido2Challenge_Create]
    @UserId UNIQUEIDENTIFIER,
    @Origin NVARCHAR(MAX),
    @Options NVARCHAR(MAX),
    @Action SMALLINT,
    @CreationDate DATETIME2(7),
    @TimeOutDate DATETIME2(7),
    @Id INT = NULL OUTPUT
AS
BEGIN
    SET NOCOUNT ON;
    INSERT INTO [Fido2Challenge] ([UserId], [ChallengeHash], [Origin], [Options], [Action], [CreationDate], [TimeOutDate])
    VALUES (@UserId, HASHBYTES('SHA2_256', CAST(JSON_VALUE(@Options, '$.challenge') AS VARCHAR(MAX))), @Origin, @Options, @Action, @CreationDate, @TimeOutDate);
    SET @Id = SCOPE_IDENTITY();
END;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE PROCEDURE [Fido2Challenge_ReadLastCreatedByUserId]
    @UserId UNIQUEIDENTIFIER
AS
BEGIN
    SET NOCOUNT ON;
    SELECT TOP (1) * FROM [Fido2ChallengeView] WHERE [UserId] = @UserId ORDER BY [CreationDate] DESC, [Id] DESC;
END;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE PROCEDURE [Fido2Challenge_ReadManyNotExpired]
AS
BEGIN
    SET NOCOUNT ON;
    SELECT * FROM [Fido2ChallengeView] WHERE [TimeOutDate] > SYSUTCDATETIME() ORDER BY [Id];
END;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE PROCEDURE [Fido2Challenge_DeleteById]
    @Id INT
AS
BEGIN
    SET NOCOUNT ON;
    DELETE FROM [Fido2Challenge] WHERE [Id] = @Id;
END;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE PROCEDURE [Fido2Challenge_DeleteManyExpired]
AS
BEGIN
    SET NOCOUNT ON;
    DELETE FROM [Fido2Challenge]
    WHERE [Id] IN (SELECT TOP (100) [Id] FROM [Fido2Challenge] WHERE [TimeOutDate] <= SYSUTCDATETIME() ORDER BY [TimeOutDate]);
END;
-- +goose StatementEnd
