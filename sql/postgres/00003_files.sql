-- +goose Up
-- OwnerId is no foreign key: a row must outlive its account until the file has been deleted from storage.
CREATE TABLE "File" (
    "Id" UUID NOT NULL PRIMARY KEY,
    "OwnerId" UUID NOT NULL,
    "Size" BIGINT NOT NULL,
    "Stored" BOOLEAN NOT NULL,
    "CreationDate" TIMESTAMPTZ NOT NULL,
    "OrphanedDate" TIMESTAMPTZ NULL
);
CREATE INDEX "IX_File_OwnerId" ON "File" ("OwnerId");

CREATE TABLE "Attachment" (
    "Id" UUID NOT NULL PRIMARY KEY REFERENCES "File" ("Id"),
    "UserId" UUID NULL REFERENCES "User" ("Id"),
    "CipherId" UUID NOT NULL REFERENCES "Cipher" ("Id"),
    "FileName" TEXT NOT NULL,
    "FileKey" TEXT NOT NULL
);
CREATE INDEX "IX_Attachment_UserId" ON "Attachment" ("UserId");
CREATE INDEX "IX_Attachment_CipherId" ON "Attachment" ("CipherId");

CREATE TABLE "Send" (
    "Id" UUID NOT NULL PRIMARY KEY,
    "UserId" UUID NOT NULL REFERENCES "User" ("Id"),
    "FileId" UUID NULL REFERENCES "File" ("Id"),
    "Type" SMALLINT NOT NULL,
    "SendKey" TEXT NOT NULL,
    "PasswordHash" TEXT NOT NULL,
    "Emails" TEXT NOT NULL,
    "AccessCount" INTEGER NOT NULL,
    "MaxAccessCount" INTEGER NULL,
    "Disabled" BOOLEAN NOT NULL,
    "HideEmail" BOOLEAN NOT NULL,
    "RevisionDate" TIMESTAMPTZ NOT NULL,
    "ExpirationDate" TIMESTAMPTZ NULL,
    "DeletionDate" TIMESTAMPTZ NOT NULL,
    "Data" TEXT NOT NULL
);
CREATE INDEX "IX_Send_UserId" ON "Send" ("UserId");
CREATE INDEX "IX_Send_FileId" ON "Send" ("FileId");
CREATE INDEX "IX_Send_DeletionDate" ON "Send" ("DeletionDate");

CREATE INDEX "IX_Cipher_DeletedDate" ON "Cipher" ("DeletedDate");
