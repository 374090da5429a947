-- +goose Up
-- UserId is NULL for a request that nobody will be shown, so that the asker cannot tell whether the account exists.
CREATE TABLE "LoginRequest" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "UserId" TEXT NULL REFERENCES "User" ("Id"),
    "SecurityStamp" TEXT NOT NULL,
    "DeviceIdentifier" TEXT NOT NULL,
    "DeviceType" INTEGER NOT NULL,
    "Address" TEXT NOT NULL,
    "CodeHash" BLOB NOT NULL,
    "PublicKey" TEXT NOT NULL,
    "UserKey" TEXT NOT NULL,
    "CreationDate" DATETIME NOT NULL,
    "ResponseDate" DATETIME NULL,
    "ExpirationDate" DATETIME NOT NULL
);
CREATE INDEX "IX_LoginRequest_UserId" ON "LoginRequest" ("UserId");
CREATE INDEX "IX_LoginRequest_ExpirationDate" ON "LoginRequest" ("ExpirationDate");

CREATE TABLE "EmergencyAccess" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "UserId" TEXT NOT NULL REFERENCES "User" ("Id"),
    "GranteeId" TEXT NULL REFERENCES "User" ("Id"),
    "Email" TEXT NOT NULL,
    "Type" INTEGER NOT NULL,
    "Status" INTEGER NOT NULL,
    "WaitDays" INTEGER NOT NULL,
    "UserKey" TEXT NOT NULL,
    "CreationDate" DATETIME NOT NULL,
    "RequestDate" DATETIME NULL,
    "RemindersSent" INTEGER NOT NULL
);
CREATE INDEX "IX_EmergencyAccess_UserId" ON "EmergencyAccess" ("UserId");
CREATE INDEX "IX_EmergencyAccess_GranteeId" ON "EmergencyAccess" ("GranteeId");
