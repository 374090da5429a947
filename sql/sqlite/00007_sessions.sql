-- +goose Up
ALTER TABLE "Session" ADD COLUMN "Credentials" TEXT NOT NULL DEFAULT '';
ALTER TABLE "Session" ADD COLUMN "ProofDate" DATETIME NULL;
ALTER TABLE "Session" ADD COLUMN "KeyId" TEXT NULL;
ALTER TABLE "Token" ADD COLUMN "Credentials" TEXT NOT NULL DEFAULT '';
ALTER TABLE "LoginRequest" ADD COLUMN "ApproverId" TEXT NULL;
ALTER TABLE "User" ADD COLUMN "RecoveryRequestDate" DATETIME NULL;
ALTER TABLE "User" ADD COLUMN "ApiKeyPredatesKey" BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE "User" ADD COLUMN "RecoveryCodePredatesKey" BOOLEAN NOT NULL DEFAULT FALSE;

CREATE TABLE "OutgoingMail" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "Warning" BOOLEAN NOT NULL,
    "Cause" TEXT NOT NULL,
    "Recipient" TEXT NOT NULL,
    "Topic" TEXT NOT NULL,
    "SealedMessage" TEXT NOT NULL,
    "Turn" INTEGER NOT NULL,
    "Omitted" INTEGER NOT NULL,
    "Attempts" INTEGER NOT NULL,
    "CreationDate" DATETIME NOT NULL,
    "DueDate" DATETIME NOT NULL,
    "ExpirationDate" DATETIME NOT NULL
);
CREATE INDEX "IX_OutgoingMail_Warning" ON "OutgoingMail" ("Warning", "Cause");
CREATE INDEX "IX_OutgoingMail_Cause" ON "OutgoingMail" ("Cause", "Turn");
CREATE INDEX "IX_OutgoingMail_Recipient" ON "OutgoingMail" ("Recipient", "Warning");
CREATE INDEX "IX_OutgoingMail_Topic" ON "OutgoingMail" ("Topic");
CREATE INDEX "IX_OutgoingMail_Turn" ON "OutgoingMail" ("Turn", "CreationDate");

-- An accepted invitation had a number that means something else to Bitwarden's clients.
UPDATE "Event" SET "Type" = 1599 WHERE "Type" = 1524;
