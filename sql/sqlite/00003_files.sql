-- +goose Up
-- OwnerId is no foreign key: a row must outlive its account until the file has been deleted from storage.
CREATE TABLE "File" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "OwnerId" TEXT NOT NULL,
    "Size" INTEGER NOT NULL,
    "Stored" BOOLEAN NOT NULL,
    "CreationDate" DATETIME NOT NULL,
    "OrphanedDate" DATETIME NULL
);
CREATE INDEX "IX_File_OwnerId" ON "File" ("OwnerId");

CREATE TABLE "Attachment" (
    "Id" TEXT NOT NULL PRIMARY KEY REFERENCES "File" ("Id"),
    "UserId" TEXT NULL REFERENCES "User" ("Id"),
    "CipherId" TEXT NOT NULL REFERENCES "Cipher" ("Id"),
    "FileName" TEXT NOT NULL,
    "FileKey" TEXT NOT NULL
);
CREATE INDEX "IX_Attachment_UserId" ON "Attachment" ("UserId");
CREATE INDEX "IX_Attachment_CipherId" ON "Attachment" ("CipherId");

CREATE TABLE "Send" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "UserId" TEXT NOT NULL REFERENCES "User" ("Id"),
    "FileId" TEXT NULL REFERENCES "File" ("Id"),
    "Type" INTEGER NOT NULL,
    "SendKey" TEXT NOT NULL,
    "PasswordHash" TEXT NOT NULL,
    "Emails" TEXT NOT NULL,
    "AccessCount" INTEGER NOT NULL,
    "MaxAccessCount" INTEGER NULL,
    "Disabled" BOOLEAN NOT NULL,
    "HideEmail" BOOLEAN NOT NULL,
    "RevisionDate" DATETIME NOT NULL,
    "ExpirationDate" DATETIME NULL,
    "DeletionDate" DATETIME NOT NULL,
    "Data" TEXT NOT NULL
);
CREATE INDEX "IX_Send_UserId" ON "Send" ("UserId");
CREATE INDEX "IX_Send_FileId" ON "Send" ("FileId");
CREATE INDEX "IX_Send_DeletionDate" ON "Send" ("DeletionDate");

CREATE INDEX "IX_Cipher_DeletedDate" ON "Cipher" ("DeletedDate");
