-- +goose Up
-- No foreign keys: a row must outlive its device and account until the push relay has been told.
CREATE TABLE [PushDevice] (
    [Id] UNIQUEIDENTIFIER NOT NULL PRIMARY KEY,
    [OwnerId] UNIQUEIDENTIFIER NOT NULL,
    [Identifier] NVARCHAR(MAX) NOT NULL,
    [Type] INT NOT NULL,
    [Token] NVARCHAR(MAX) NOT NULL,
    [Revision] UNIQUEIDENTIFIER NOT NULL,
    [Pending] BIT NOT NULL
);
CREATE INDEX [IX_PushDevice_OwnerId] ON [PushDevice] ([OwnerId]);
