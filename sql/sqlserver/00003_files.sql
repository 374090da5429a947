-- +goose Up
-- OwnerId is no foreign key: a row must outlive its account until the file has been deleted from storage.
CREATE TABLE [File] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [OwnerId] UNIQUEIDENTIFIER NOT NULL,
    [Size] BIGINT NOT NULL,
    [Stored] BIT NOT NULL,
    [CreationDate] DATETIME2(7) NOT NULL,
    [OrphanedDate] DATETIME2(7) NULL
);
CREATE INDEX [IX_File_OwnerId] ON [File] ([OwnerId]);

CREATE TABLE [Attachment] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY REFERENCES [File] ([Id]),
    [UserId] UNIQUEIDENTIFIER NULL REFERENCES [User] ([Id]),
    [CipherId] UNIQUEIDENTIFIER NOT NULL REFERENCES [Cipher] ([Id]),
    [FileName] NVARCHAR(MAX) NOT NULL,
    [FileKey] NVARCHAR(MAX) NOT NULL
);
CREATE INDEX [IX_Attachment_UserId] ON [Attachment] ([UserId]);
CREATE INDEX [IX_Attachment_CipherId] ON [Attachment] ([CipherId]);

CREATE TABLE [Send] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [UserId] UNIQUEIDENTIFIER NOT NULL REFERENCES [User] ([Id]),
    [FileId] UNIQUEIDENTIFIER NULL REFERENCES [File] ([Id]),
    [Type] TINYINT NOT NULL,
    [SendKey] NVARCHAR(MAX) NOT NULL,
    [PasswordHash] NVARCHAR(MAX) NOT NULL,
    [Emails] NVARCHAR(MAX) NOT NULL,
    [AccessCount] INT NOT NULL,
    [MaxAccessCount] INT NULL,
    [Disabled] BIT NOT NULL,
    [HideEmail] BIT NOT NULL,
    [RevisionDate] DATETIME2(7) NOT NULL,
    [ExpirationDate] DATETIME2(7) NULL,
    [DeletionDate] DATETIME2(7) NOT NULL,
    [Data] NVARCHAR(MAX) NOT NULL
);
CREATE INDEX [IX_Send_UserId] ON [Send] ([UserId]);
CREATE INDEX [IX_Send_FileId] ON [Send] ([FileId]);
CREATE INDEX [IX_Send_DeletionDate] ON [Send] ([DeletionDate]);

CREATE INDEX [IX_Cipher_DeletedDate] ON [Cipher] ([DeletedDate]);
