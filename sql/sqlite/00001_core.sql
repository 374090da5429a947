-- +goose Up
CREATE TABLE "Setting" (
    "Name" TEXT NOT NULL PRIMARY KEY,
    "Value" TEXT NOT NULL
);

CREATE TABLE "User" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "Email" TEXT NOT NULL,
    "EmailVerified" BOOLEAN NOT NULL,
    "Name" TEXT NOT NULL,
    "AvatarColor" TEXT NOT NULL,
    "PasswordHash" BLOB NOT NULL,
    "PasswordSalt" BLOB NOT NULL,
    "PasswordRounds" INTEGER NOT NULL,
    "SealedHint" TEXT NOT NULL,
    "KdfType" INTEGER NOT NULL,
    "KdfIterations" INTEGER NOT NULL,
    "KdfMemory" INTEGER NOT NULL,
    "KdfParallelism" INTEGER NOT NULL,
    "UserKey" TEXT NOT NULL,
    "UserKeyId" TEXT NOT NULL,
    "PublicKey" TEXT NOT NULL,
    "PrivateKey" TEXT NOT NULL,
    "SecurityStamp" TEXT NOT NULL,
    "SealedApiKey" TEXT NOT NULL,
    "SealedRecoveryCode" TEXT NOT NULL,
    "CreationDate" DATETIME NOT NULL,
    "RevisionDate" DATETIME NOT NULL
);
CREATE UNIQUE INDEX "UX_User_Email" ON "User" ("Email");

CREATE TABLE "Device" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "UserId" TEXT NOT NULL REFERENCES "User" ("Id"),
    "Identifier" TEXT NOT NULL,
    "Name" TEXT NOT NULL,
    "Type" INTEGER NOT NULL,
    "CreationDate" DATETIME NOT NULL,
    "LastActivityDate" DATETIME NOT NULL
);
CREATE UNIQUE INDEX "UX_Device_UserId_Identifier" ON "Device" ("UserId", "Identifier");

CREATE TABLE "Session" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "UserId" TEXT NOT NULL REFERENCES "User" ("Id"),
    "DeviceId" TEXT NOT NULL REFERENCES "Device" ("Id"),
    "ClientId" TEXT NOT NULL,
    "RefreshHash" BLOB NOT NULL,
    "ExpirationDate" DATETIME NOT NULL
);
CREATE UNIQUE INDEX "UX_Session_RefreshHash" ON "Session" ("RefreshHash");
CREATE INDEX "IX_Session_UserId" ON "Session" ("UserId");
CREATE INDEX "IX_Session_DeviceId" ON "Session" ("DeviceId");
CREATE INDEX "IX_Session_ExpirationDate" ON "Session" ("ExpirationDate");

CREATE TABLE "Token" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "Hash" BLOB NOT NULL,
    "Purpose" TEXT NOT NULL,
    "UserId" TEXT NULL REFERENCES "User" ("Id"),
    "Subject" TEXT NOT NULL,
    "ExpirationDate" DATETIME NOT NULL
);
CREATE UNIQUE INDEX "UX_Token_Hash" ON "Token" ("Hash");
CREATE INDEX "IX_Token_UserId" ON "Token" ("UserId");
CREATE INDEX "IX_Token_ExpirationDate" ON "Token" ("ExpirationDate");

CREATE TABLE "DomainRules" (
    "UserId" TEXT NOT NULL PRIMARY KEY REFERENCES "User" ("Id"),
    "Data" TEXT NOT NULL
);

CREATE TABLE "Folder" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "UserId" TEXT NOT NULL REFERENCES "User" ("Id"),
    "Name" TEXT NOT NULL,
    "RevisionDate" DATETIME NOT NULL
);
CREATE INDEX "IX_Folder_UserId" ON "Folder" ("UserId");

-- UserId takes NULL because not every dialect can relax that later, and a shared item has no one owner.
CREATE TABLE "Cipher" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "UserId" TEXT NULL REFERENCES "User" ("Id"),
    "FolderId" TEXT NULL REFERENCES "Folder" ("Id"),
    "Type" INTEGER NOT NULL,
    "Favorite" BOOLEAN NOT NULL,
    "CreationDate" DATETIME NOT NULL,
    "RevisionDate" DATETIME NOT NULL,
    "DeletedDate" DATETIME NULL,
    "ArchivedDate" DATETIME NULL,
    "Data" TEXT NOT NULL
);
CREATE INDEX "IX_Cipher_UserId" ON "Cipher" ("UserId");
CREATE INDEX "IX_Cipher_FolderId" ON "Cipher" ("FolderId");

CREATE TABLE "Fido2Key" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "UserId" TEXT NOT NULL REFERENCES "User" ("Id"),
    "Name" TEXT NOT NULL,
    "RpId" TEXT NOT NULL,
    "CredentialId" TEXT NOT NULL,
    "CredentialHash" BLOB NOT NULL,
    "PublicKey" TEXT NOT NULL,
    "SignatureCounter" INTEGER NOT NULL,
    "CredentialType" INTEGER NOT NULL,
    "AuthenticatorType" INTEGER NULL,
    "Transports" TEXT NOT NULL,
    "Compromised" BOOLEAN NOT NULL,
    "Slot" INTEGER NOT NULL,
    "Aaguid" TEXT NOT NULL,
    "BackupEligible" BOOLEAN NOT NULL,
    "BackedUp" BOOLEAN NOT NULL,
    "CreationDate" DATETIME NOT NULL,
    "LastUsedDate" DATETIME NULL
);
CREATE UNIQUE INDEX "UX_Fido2Key_CredentialHash" ON "Fido2Key" ("CredentialHash");
CREATE UNIQUE INDEX "UX_Fido2Key_UserId_Slot" ON "Fido2Key" ("UserId", "Slot");

CREATE TABLE "Fido2Challenge" (
    "Id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "UserId" TEXT NULL REFERENCES "User" ("Id"),
    "ChallengeHash" BLOB NOT NULL,
    "Origin" TEXT NOT NULL,
    "Options" TEXT NOT NULL,
    "Action" INTEGER NOT NULL,
    "CreationDate" DATETIME NOT NULL,
    "TimeOutDate" DATETIME NOT NULL
);
CREATE UNIQUE INDEX "UX_Fido2Challenge_ChallengeHash" ON "Fido2Challenge" ("ChallengeHash");
CREATE INDEX "IX_Fido2Challenge_UserId" ON "Fido2Challenge" ("UserId");
CREATE INDEX "IX_Fido2Challenge_TimeOutDate" ON "Fido2Challenge" ("TimeOutDate");
