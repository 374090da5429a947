-- +goose Up
ALTER TABLE [User] ADD [VerifyDevices] BIT NOT NULL CONSTRAINT [DF_User_VerifyDevices] DEFAULT 0;
ALTER TABLE [Session] ADD [EnrolmentOnly] BIT NOT NULL CONSTRAINT [DF_Session_EnrolmentOnly] DEFAULT 0;

ALTER TABLE [Fido2Key] ADD [Passkey] BIT NOT NULL CONSTRAINT [DF_Fido2Key_Passkey] DEFAULT 0;
ALTER TABLE [Fido2Key] ADD [UserVerified] BIT NOT NULL CONSTRAINT [DF_Fido2Key_UserVerified] DEFAULT 0;
ALTER TABLE [Fido2Key] ADD [Attested] BIT NOT NULL CONSTRAINT [DF_Fido2Key_Attested] DEFAULT 0;
ALTER TABLE [Fido2Key] ADD [AttestationKeyId] NVARCHAR(40) NOT NULL CONSTRAINT [DF_Fido2Key_AttestationKeyId] DEFAULT N'';
ALTER TABLE [Fido2Key] ADD [ModelCompromised] BIT NOT NULL CONSTRAINT [DF_Fido2Key_ModelCompromised] DEFAULT 0;
ALTER TABLE [Fido2Key] ADD [SupportsPrf] BIT NOT NULL CONSTRAINT [DF_Fido2Key_SupportsPrf] DEFAULT 0;
ALTER TABLE [Fido2Key] ADD [EncryptedPrivateKey] NVARCHAR(MAX) NOT NULL CONSTRAINT [DF_Fido2Key_EncryptedPrivateKey] DEFAULT N'';
ALTER TABLE [Fido2Key] ADD [EncryptedPublicKey] NVARCHAR(MAX) NOT NULL CONSTRAINT [DF_Fido2Key_EncryptedPublicKey] DEFAULT N'';
ALTER TABLE [Fido2Key] ADD [EncryptedUserKey] NVARCHAR(MAX) NOT NULL CONSTRAINT [DF_Fido2Key_EncryptedUserKey] DEFAULT N'';

CREATE TABLE [SecondFactor] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [UserId] UNIQUEIDENTIFIER NOT NULL REFERENCES [User] ([Id]),
    [Type] TINYINT NOT NULL,
    [SealedData] NVARCHAR(MAX) NOT NULL,
    [Counter] BIGINT NOT NULL,
    [CreationDate] DATETIME2(7) NOT NULL
);
CREATE UNIQUE INDEX [UX_SecondFactor_UserId_Type] ON [SecondFactor] ([UserId], [Type]);

CREATE TABLE [Activity] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [UserId] UNIQUEIDENTIFIER NOT NULL REFERENCES [User] ([Id]),
    [Kind] NVARCHAR(50) NOT NULL,
    [Detail] NVARCHAR(MAX) NOT NULL,
    [Address] NVARCHAR(45) NOT NULL,
    [Device] NVARCHAR(200) NOT NULL,
    [CreationDate] DATETIME2(7) NOT NULL,
    [ExpirationDate] DATETIME2(7) NOT NULL
);
CREATE INDEX [IX_Activity_UserId_CreationDate] ON [Activity] ([UserId], [CreationDate]);
CREATE INDEX [IX_Activity_ExpirationDate] ON [Activity] ([ExpirationDate]);
