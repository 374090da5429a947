-- +goose Up
-- No foreign keys: a row must outlive its device and account until the push relay has been told.
CREATE TABLE "PushDevice" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "OwnerId" TEXT NOT NULL,
    "Identifier" TEXT NOT NULL,
    "Type" INTEGER NOT NULL,
    "Token" TEXT NOT NULL,
    "Revision" TEXT NOT NULL,
    "Pending" BOOLEAN NOT NULL
);
CREATE INDEX "IX_PushDevice_OwnerId" ON "PushDevice" ("OwnerId");
