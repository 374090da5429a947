-- +goose Up
-- UserId is NULL for a request that nobody will be shown, so that the asker cannot tell whether the account exists.
CREATE TABLE "LoginRequest" (
    "Id" UUID NOT NULL PRIMARY KEY,
    "UserId" UUID NULL REFERENCES "User" ("Id"),
    "SecurityStamp" UUID NOT NULL,
    "DeviceIdentifier" VARCHAR(200) NOT NULL,
    "DeviceType" SMALLINT NOT NULL,
    "Address" VARCHAR(64) NOT NULL,
    "CodeHash" BYTEA NOT NULL,
    "PublicKey" TEXT NOT NULL,
    "UserKey" TEXT NOT NULL,
    "CreationDate" TIMESTAMPTZ NOT NULL,
    "ResponseDate" TIMESTAMPTZ NULL,
    "ExpirationDate" TIMESTAMPTZ NOT NULL
);
CREATE INDEX "IX_LoginRequest_UserId" ON "LoginRequest" ("UserId");
CREATE INDEX "IX_LoginRequest_ExpirationDate" ON "LoginRequest" ("ExpirationDate");

CREATE TABLE "EmergencyAccess" (
    "Id" UUID NOT NULL PRIMARY KEY,
    "UserId" UUID NOT NULL REFERENCES "User" ("Id"),
    "GranteeId" UUID NULL REFERENCES "User" ("Id"),
    "Email" VARCHAR(256) NOT NULL,
    "Type" SMALLINT NOT NULL,
    "Status" SMALLINT NOT NULL,
    "WaitDays" INTEGER NOT NULL,
    "UserKey" TEXT NOT NULL,
    "CreationDate" TIMESTAMPTZ NOT NULL,
    "RequestDate" TIMESTAMPTZ NULL,
    "RemindersSent" INTEGER NOT NULL
);
CREATE INDEX "IX_EmergencyAccess_UserId" ON "EmergencyAccess" ("UserId");
CREATE INDEX "IX_EmergencyAccess_GranteeId" ON "EmergencyAccess" ("GranteeId");
