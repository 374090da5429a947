-- +goose Up
ALTER TABLE "Session" ADD COLUMN "Credentials" TEXT NOT NULL DEFAULT '';
ALTER TABLE "Session" ADD COLUMN "ProofDate" TIMESTAMPTZ NULL;
ALTER TABLE "Session" ADD COLUMN "KeyId" UUID NULL;
ALTER TABLE "Token" ADD COLUMN "Credentials" TEXT NOT NULL DEFAULT '';
ALTER TABLE "LoginRequest" ADD COLUMN "ApproverId" UUID NULL;
ALTER TABLE "User" ADD COLUMN "RecoveryRequestDate" TIMESTAMPTZ NULL;
ALTER TABLE "User" ADD COLUMN "ApiKeyPredatesKey" BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE "User" ADD COLUMN "RecoveryCodePredatesKey" BOOLEAN NOT NULL DEFAULT FALSE;

CREATE TABLE "OutgoingMail" (
    "Id" UUID NOT NULL PRIMARY KEY,
    "Warning" BOOLEAN NOT NULL,
    "Cause" VARCHAR(32) NOT NULL,
    "Recipient" VARCHAR(32) NOT NULL,
    "Topic" VARCHAR(32) NOT NULL,
    "SealedMessage" TEXT NOT NULL,
    "Turn" BIGINT NOT NULL,
    "Omitted" BIGINT NOT NULL,
    "Attempts" INTEGER NOT NULL,
    "CreationDate" TIMESTAMPTZ NOT NULL,
    "DueDate" TIMESTAMPTZ NOT NULL,
    "ExpirationDate" TIMESTAMPTZ NOT NULL
);
CREATE INDEX "IX_OutgoingMail_Warning" ON "OutgoingMail" ("Warning", "Cause");
CREATE INDEX "IX_OutgoingMail_Cause" ON "OutgoingMail" ("Cause", "Turn");
CREATE INDEX "IX_OutgoingMail_Recipient" ON "OutgoingMail" ("Recipient", "Warning");
CREATE INDEX "IX_OutgoingMail_Topic" ON "OutgoingMail" ("Topic");
CREATE INDEX "IX_OutgoingMail_Turn" ON "OutgoingMail" ("Turn", "CreationDate");

-- An accepted invitation had a number that means something else to Bitwarden's clients.
UPDATE "Event" SET "Type" = 1599 WHERE "Type" = 1524;
