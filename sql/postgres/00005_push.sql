-- +goose Up
-- No foreign keys: a row must outlive its device and account until the push relay has been told.
CREATE TABLE "PushDevice" (
    "Id" UUID NOT NULL PRIMARY KEY,
    "OwnerId" UUID NOT NULL,
    "Identifier" TEXT NOT NULL,
    "Type" INTEGER NOT NULL,
    "Token" TEXT NOT NULL,
    "Revision" UUID NOT NULL,
    "Pending" BOOLEAN NOT NULL
);
CREATE INDEX "IX_PushDevice_OwnerId" ON "PushDevice" ("OwnerId");
