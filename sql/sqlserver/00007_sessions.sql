-- +goose Up
ALTER TABLE [Session] ADD [Credentials] NVARCHAR(MAX) NOT NULL CONSTRAINT [DF_Session_Credentials] DEFAULT N'';
ALTER TABLE [Session] ADD [ProofDate] DATETIME2(7) NULL;
ALTER TABLE [Session] ADD [KeyId] UNIQUEIDENTIFIER NULL;
ALTER TABLE [Token] ADD [Credentials] NVARCHAR(MAX) NOT NULL CONSTRAINT [DF_Token_Credentials] DEFAULT N'';
ALTER TABLE [LoginRequest] ADD [ApproverId] UNIQUEIDENTIFIER NULL;
ALTER TABLE [User] ADD [RecoveryRequestDate] DATETIME2(7) NULL;
ALTER TABLE [User] ADD [ApiKeyPredatesKey] BIT NOT NULL CONSTRAINT [DF_User_ApiKeyPredatesKey] DEFAULT 0;
ALTER TABLE [User] ADD [RecoveryCodePredatesKey] BIT NOT NULL CONSTRAINT [DF_User_RecoveryCodePredatesKey] DEFAULT 0;

CREATE TABLE [OutgoingMail] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [Warning] BIT NOT NULL,
    [Cause] NVARCHAR(32) COLLATE Latin1_General_BIN2 NOT NULL,
    [Recipient] NVARCHAR(32) COLLATE Latin1_General_BIN2 NOT NULL,
    [Topic] NVARCHAR(32) COLLATE Latin1_General_BIN2 NOT NULL,
    [SealedMessage] NVARCHAR(MAX) NOT NULL,
    [Turn] BIGINT NOT NULL,
    [Omitted] BIGINT NOT NULL,
    [Attempts] INT NOT NULL,
    [CreationDate] DATETIME2(7) NOT NULL,
    [DueDate] DATETIME2(7) NOT NULL,
    [ExpirationDate] DATETIME2(7) NOT NULL
);
CREATE INDEX [IX_OutgoingMail_Warning] ON [OutgoingMail] ([Warning], [Cause]);
CREATE INDEX [IX_OutgoingMail_Cause] ON [OutgoingMail] ([Cause], [Turn]);
CREATE INDEX [IX_OutgoingMail_Recipient] ON [OutgoingMail] ([Recipient], [Warning]);
CREATE INDEX [IX_OutgoingMail_Topic] ON [OutgoingMail] ([Topic]);
CREATE INDEX [IX_OutgoingMail_Turn] ON [OutgoingMail] ([Turn], [CreationDate]);

-- An accepted invitation had a number that means something else to Bitwarden's clients.
UPDATE [Event] SET [Type] = 1599 WHERE [Type] = 1524;
