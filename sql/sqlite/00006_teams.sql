-- +goose Up
ALTER TABLE "User" ADD COLUMN "Disabled" BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE "User" ADD COLUMN "Admin" BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE "User" ADD COLUMN "ForcePasswordReset" BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE "Fido2Key" ADD COLUMN "AppId" TEXT NOT NULL DEFAULT '';

CREATE TABLE "Organization" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "Name" TEXT NOT NULL,
    "BillingEmail" TEXT NOT NULL,
    "PublicKey" TEXT NOT NULL,
    "PrivateKey" TEXT NOT NULL,
    "LimitCollectionCreation" BOOLEAN NOT NULL,
    "LimitCollectionDeletion" BOOLEAN NOT NULL,
    "LimitItemDeletion" BOOLEAN NOT NULL,
    "AdminsReachAll" BOOLEAN NOT NULL,
    "CreationDate" DATETIME NOT NULL,
    "RevisionDate" DATETIME NOT NULL
);

CREATE TABLE "Membership" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "OrganizationId" TEXT NOT NULL REFERENCES "Organization" ("Id"),
    "UserId" TEXT NULL REFERENCES "User" ("Id"),
    "Email" TEXT NOT NULL,
    "Role" INTEGER NOT NULL,
    "Permissions" INTEGER NOT NULL,
    "Status" INTEGER NOT NULL,
    "Revoked" BOOLEAN NOT NULL,
    "OrganizationKey" TEXT NOT NULL,
    "RecoveryKey" TEXT NOT NULL,
    "ExternalId" TEXT NOT NULL,
    "CreationDate" DATETIME NOT NULL,
    "RevisionDate" DATETIME NOT NULL
);
CREATE INDEX "IX_Membership_OrganizationId" ON "Membership" ("OrganizationId");
CREATE INDEX "IX_Membership_UserId" ON "Membership" ("UserId");
CREATE INDEX "IX_Membership_Email" ON "Membership" ("Email");

CREATE TABLE "Group" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "OrganizationId" TEXT NOT NULL REFERENCES "Organization" ("Id"),
    "Name" TEXT NOT NULL,
    "ExternalId" TEXT NOT NULL
);
CREATE INDEX "IX_Group_OrganizationId" ON "Group" ("OrganizationId");

CREATE TABLE "GroupMember" (
    "MembershipId" TEXT NOT NULL REFERENCES "Membership" ("Id"),
    "GroupId" TEXT NOT NULL REFERENCES "Group" ("Id"),
    "OrganizationId" TEXT NOT NULL REFERENCES "Organization" ("Id"),
    PRIMARY KEY ("MembershipId", "GroupId")
);
CREATE INDEX "IX_GroupMember_GroupId" ON "GroupMember" ("GroupId");
CREATE INDEX "IX_GroupMember_OrganizationId" ON "GroupMember" ("OrganizationId");

CREATE TABLE "Collection" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "OrganizationId" TEXT NOT NULL REFERENCES "Organization" ("Id"),
    "Name" TEXT NOT NULL,
    "ExternalId" TEXT NOT NULL
);
CREATE INDEX "IX_Collection_OrganizationId" ON "Collection" ("OrganizationId");

CREATE TABLE "CollectionMember" (
    "MembershipId" TEXT NOT NULL REFERENCES "Membership" ("Id"),
    "CollectionId" TEXT NOT NULL REFERENCES "Collection" ("Id"),
    "OrganizationId" TEXT NOT NULL REFERENCES "Organization" ("Id"),
    "ReadOnly" BOOLEAN NOT NULL,
    "HidePasswords" BOOLEAN NOT NULL,
    "Manage" BOOLEAN NOT NULL,
    PRIMARY KEY ("MembershipId", "CollectionId")
);
CREATE INDEX "IX_CollectionMember_CollectionId" ON "CollectionMember" ("CollectionId");
CREATE INDEX "IX_CollectionMember_OrganizationId" ON "CollectionMember" ("OrganizationId");

CREATE TABLE "CollectionGroup" (
    "GroupId" TEXT NOT NULL REFERENCES "Group" ("Id"),
    "CollectionId" TEXT NOT NULL REFERENCES "Collection" ("Id"),
    "OrganizationId" TEXT NOT NULL REFERENCES "Organization" ("Id"),
    "ReadOnly" BOOLEAN NOT NULL,
    "HidePasswords" BOOLEAN NOT NULL,
    "Manage" BOOLEAN NOT NULL,
    PRIMARY KEY ("GroupId", "CollectionId")
);
CREATE INDEX "IX_CollectionGroup_CollectionId" ON "CollectionGroup" ("CollectionId");
CREATE INDEX "IX_CollectionGroup_OrganizationId" ON "CollectionGroup" ("OrganizationId");

ALTER TABLE "Cipher" ADD COLUMN "OrganizationId" TEXT NULL REFERENCES "Organization" ("Id");
CREATE INDEX "IX_Cipher_OrganizationId" ON "Cipher" ("OrganizationId") WHERE "OrganizationId" IS NOT NULL;
ALTER TABLE "Attachment" ADD COLUMN "OrganizationId" TEXT NULL REFERENCES "Organization" ("Id");
CREATE INDEX "IX_Attachment_OrganizationId" ON "Attachment" ("OrganizationId");

CREATE TABLE "CollectionCipher" (
    "CipherId" TEXT NOT NULL REFERENCES "Cipher" ("Id"),
    "CollectionId" TEXT NOT NULL REFERENCES "Collection" ("Id"),
    "OrganizationId" TEXT NOT NULL REFERENCES "Organization" ("Id"),
    PRIMARY KEY ("CipherId", "CollectionId")
);
CREATE INDEX "IX_CollectionCipher_CollectionId" ON "CollectionCipher" ("CollectionId", "CipherId");
CREATE INDEX "IX_CollectionCipher_OrganizationId" ON "CollectionCipher" ("OrganizationId", "CipherId", "CollectionId");

CREATE TABLE "Filing" (
    "UserId" TEXT NOT NULL REFERENCES "User" ("Id"),
    "CipherId" TEXT NOT NULL REFERENCES "Cipher" ("Id"),
    "OrganizationId" TEXT NOT NULL REFERENCES "Organization" ("Id"),
    "FolderId" TEXT NULL REFERENCES "Folder" ("Id"),
    "Favorite" BOOLEAN NOT NULL,
    "ArchivedDate" DATETIME NULL,
    PRIMARY KEY ("UserId", "CipherId")
);
CREATE INDEX "IX_Filing_CipherId" ON "Filing" ("CipherId");
CREATE INDEX "IX_Filing_OrganizationId" ON "Filing" ("OrganizationId");
CREATE INDEX "IX_Filing_FolderId" ON "Filing" ("FolderId");

CREATE TABLE "Policy" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "OrganizationId" TEXT NOT NULL REFERENCES "Organization" ("Id"),
    "Type" INTEGER NOT NULL,
    "Enabled" BOOLEAN NOT NULL,
    "Data" TEXT NOT NULL,
    "RevisionDate" DATETIME NOT NULL
);
CREATE UNIQUE INDEX "UX_Policy_OrganizationId_Type" ON "Policy" ("OrganizationId", "Type");

-- No foreign keys: an entry outlives what it tells of.
CREATE TABLE "Event" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "OrganizationId" TEXT NULL,
    "Type" INTEGER NOT NULL,
    "Date" DATETIME NOT NULL,
    "ActorId" TEXT NULL,
    "ActorEmail" TEXT NOT NULL,
    "SubjectId" TEXT NULL,
    "Detail" TEXT NOT NULL,
    "Address" TEXT NOT NULL,
    "DeviceType" INTEGER NULL,
    "Reported" BOOLEAN NOT NULL
);
CREATE INDEX "IX_Event_OrganizationId_Date" ON "Event" ("OrganizationId", "Date");
CREATE INDEX "IX_Event_SubjectId" ON "Event" ("SubjectId");
CREATE INDEX "IX_Event_Date" ON "Event" ("Date");

CREATE TABLE "SsoLink" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "UserId" TEXT NOT NULL REFERENCES "User" ("Id"),
    "IdentityHash" BLOB NOT NULL,
    "Issuer" TEXT NOT NULL,
    "Subject" TEXT NOT NULL,
    "CreationDate" DATETIME NOT NULL
);
CREATE UNIQUE INDEX "UX_SsoLink_IdentityHash" ON "SsoLink" ("IdentityHash");
CREATE INDEX "IX_SsoLink_UserId" ON "SsoLink" ("UserId");

CREATE TABLE "SsoFlow" (
    "Id" TEXT NOT NULL PRIMARY KEY,
    "Hash" BLOB NOT NULL,
    "Data" TEXT NOT NULL,
    "ExpirationDate" DATETIME NOT NULL
);
CREATE UNIQUE INDEX "UX_SsoFlow_Hash" ON "SsoFlow" ("Hash");
CREATE INDEX "IX_SsoFlow_ExpirationDate" ON "SsoFlow" ("ExpirationDate");

-- Without figures SQLite takes an owner to have ten rows, and would read a whole vault for each batch of ids.
ANALYZE sqlite_schema;
INSERT INTO sqlite_stat1 (tbl, idx, stat)
SELECT tbl_name, name, '1000000 5000' FROM sqlite_schema WHERE name IN (
    'IX_Cipher_UserId', 'IX_Cipher_OrganizationId', 'IX_Attachment_UserId', 'IX_Attachment_OrganizationId',
    'IX_Folder_UserId', 'IX_Filing_OrganizationId'
);
ANALYZE sqlite_schema;
