openapi: 3.0.3
info:
  title: fidovault's own routes
  version: "1"
  description: |
    This file describes the routes that are not part of Bitwarden's protocol. For the other routes, see
    docs/reference/compatibility.md.

    Files and `/alive` accept HEAD as well as GET. Field names in a JSON request may be in any case. The server returns
    401 only when the session is missing or has ended, and it never returns 403. It treats an ID that belongs to
    another account as an ID that does not exist.
servers:
  - url: "{vault}"
    variables:
      vault: {default: "https://vault.example.com", description: "FIDOVAULT_URL, with its sub-path if it has one"}
security:
  - accessToken: []
tags:
  - {name: Security keys, description: "Keys that are used as a second factor. See docs/use/security-keys.md."}
  - {name: Passkeys, description: "Additions to Bitwarden's /api/webauthn. See docs/use/passkeys.md."}
  - {name: Account}
  - {name: Single sign-on, description: "See docs/run/sso.md."}
  - {name: Oversight, description: "See docs/teams/events.md and docs/teams/policies.md."}
  - {name: Association, description: "Files that list the sites and apps that may use this vault's keys."}
  - {name: Operation}
  - {name: Admin console, description: "See docs/run/admin-console.md."}

paths:
  /api/two-factor/get-fido2:
    post:
      tags: [Security keys]
      operationId: listKeys
      summary: List the security keys, oldest first
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Proof"}
      responses:
        "200": {$ref: "#/components/responses/Keys"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/two-factor/get-fido2-regist-challenge:
    post:
      tags: [Security keys]
      operationId: beginKeyRegistration
      summary: Get the options for registering a key
      parameters: [{$ref: "#/components/parameters/Origin"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/Proof"
                - type: object
                  properties:
                    authenticatorSelected:
                      type: object
                      properties:
                        authenticatorAttachment: {$ref: "#/components/schemas/Attachment"}
      responses:
        "200":
          description: A challenge that can be answered once
          content:
            application/json:
              schema: {$ref: "#/components/schemas/CreationOptions"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/two-factor/fido2-regist:
    post:
      tags: [Security keys]
      operationId: registerKey
      summary: Register a key
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/Proof"
                - type: object
                  required: [name, authenticatorAttestationRaw]
                  properties:
                    name: {$ref: "#/components/schemas/KeyName"}
                    authenticatorAttestationRaw: {$ref: "#/components/schemas/Credential"}
      responses:
        "200": {$ref: "#/components/responses/Keys"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/two-factor/get-fido2-auth-challenge:
    post:
      tags: [Security keys]
      operationId: beginKeyLogin
      summary: Get the options for logging in with a key
      description: >
        Send the signed answer to /identity/connect/token with the password grant type, as `twoFactorToken` with
        `twoFactorProvider=7`. A wrong password counts as a failed login.
      security: []
      parameters: [{$ref: "#/components/parameters/Origin"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [email, masterPasswordHash]
              properties:
                email: {type: string}
                masterPasswordHash: {type: string}
                deviceIdentifier: {type: string, description: A device that has logged in before has its own count of failed attempts.}
      responses:
        "200":
          description: A challenge that can be answered once
          content:
            application/json:
              schema: {$ref: "#/components/schemas/RequestOptions"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/two-factor/fido2:
    put:
      tags: [Security keys]
      operationId: renameKey
      summary: Rename a key
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/Proof"
                - type: object
                  required: [id, name]
                  properties:
                    id: {$ref: "#/components/schemas/ID"}
                    name: {$ref: "#/components/schemas/KeyName"}
      responses:
        "200": {$ref: "#/components/responses/Keys"}
        default: {$ref: "#/components/responses/Refusal"}
    delete:
      tags: [Security keys]
      operationId: deleteKey
      summary: Delete a key, and forget all remembered devices
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/Proof"
                - type: object
                  required: [id]
                  properties:
                    id: {$ref: "#/components/schemas/ID"}
      responses:
        "200": {$ref: "#/components/responses/Keys"}
        default: {$ref: "#/components/responses/Refusal"}

  /api/webauthn/{id}:
    put:
      tags: [Passkeys]
      operationId: renamePasskey
      summary: Rename a passkey
      parameters: [{$ref: "#/components/parameters/ID"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/Proof"
                - type: object
                  required: [name]
                  properties:
                    name: {$ref: "#/components/schemas/KeyName"}
      responses:
        "200": {description: The passkey was renamed.}
        default: {$ref: "#/components/responses/Refusal"}
  /api/webauthn/verification-options:
    post:
      tags: [Passkeys]
      operationId: beginPasskeyVerification
      summary: Get the options for confirming a change with a passkey
      responses:
        "200": {$ref: "#/components/responses/VerificationOptions"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/webauthn/verify:
    post:
      tags: [Passkeys]
      operationId: verifyPasskey
      summary: Exchange a passkey's answer for a token that can be used instead of the master password
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [deviceResponse]
              properties:
                deviceResponse: {$ref: "#/components/schemas/Credential"}
      responses:
        "200":
          description: A token that is valid for ten minutes, and only in this session
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [passkeyToken, object]
                properties:
                  passkeyToken: {type: string}
                  object: {type: string, enum: [passkeyVerification]}
        default: {$ref: "#/components/responses/Refusal"}
  /api/webauthn/key-verification-options:
    post:
      tags: [Security keys]
      operationId: beginKeyVerification
      summary: Get the options for raising this session to the key level with any security key or passkey
      responses:
        "200": {$ref: "#/components/responses/VerificationOptions"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/webauthn/key-verify:
    post:
      tags: [Security keys]
      operationId: verifyKey
      summary: Raise this session to the key level. A route of that level still needs proof.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [deviceResponse]
              properties:
                deviceResponse: {$ref: "#/components/schemas/Credential"}
      responses:
        "200": {description: The session has the key level until it ends or the key is removed}
        default: {$ref: "#/components/responses/Refusal"}

  /api/two-factor/rotate-recover:
    post:
      tags: [Account]
      operationId: replaceRecoveryCode
      summary: Replace the recovery code. The reply is the same as that of Bitwarden's /api/two-factor/get-recover.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Proof"}
      responses:
        "200":
          description: The new code
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [code, available, delaySeconds, object]
                properties:
                  code:
                    type: string
                    nullable: true
                    description: Null if the account has no second factor that the policy accepts, or if codes are turned off
                  available: {type: boolean, description: False if the operator has turned recovery codes off}
                  delaySeconds: {type: integer, description: How long the owner is warned before the code works}
                  object: {type: string, enum: [twoFactorRecover]}
        default: {$ref: "#/components/responses/Refusal"}

  /api/accounts/sso:
    get:
      tags: [Single sign-on]
      operationId: showSsoLink
      summary: Show whether the account is linked to the provider
      responses:
        "200": {$ref: "#/components/responses/SsoLink"}
        default: {$ref: "#/components/responses/Refusal"}
    post:
      tags: [Single sign-on]
      operationId: linkSso
      summary: Link the account, using a code that /identity/connect/authorize gave to the client `web`
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/Proof"
                - type: object
                  required: [code, codeVerifier, redirectUri]
                  properties:
                    code: {type: string}
                    codeVerifier: {type: string}
                    redirectUri: {type: string}
      responses:
        "200": {$ref: "#/components/responses/SsoLink"}
        default: {$ref: "#/components/responses/Refusal"}
    delete:
      tags: [Single sign-on]
      operationId: unlinkSso
      summary: Unlink the account, unless it must use single sign-on
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Proof"}
      responses:
        "200": {$ref: "#/components/responses/SsoLink"}
        default: {$ref: "#/components/responses/Refusal"}
  /sso/callback:
    get:
      tags: [Single sign-on]
      operationId: ssoCallback
      summary: Receive the browser back from the provider. It must have the cookie from /identity/connect/authorize.
      security: []
      parameters:
        - {name: state, in: query, required: true, schema: {type: string}}
        - {name: code, in: query, schema: {type: string}}
        - {name: error, in: query, schema: {type: string}}
      responses:
        "302":
          description: A redirect to the client with a code, or to the web vault's error page
          content:
            text/html:
              schema: {type: string}
  /api/accounts/activity:
    get:
      tags: [Account]
      operationId: listActivity
      summary: List the account's security history, newest first
      parameters:
        - {name: continuationToken, in: query, description: The token from the previous page, schema: {type: string}}
      responses:
        "200":
          description: One page
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [data, continuationToken, object]
                properties:
                  data: {type: array, maxItems: 100, items: {$ref: "#/components/schemas/Activity"}}
                  continuationToken: {type: string, nullable: true, description: Null on the last page}
                  object: {type: string, enum: [list]}
        default: {$ref: "#/components/responses/Refusal"}
  /api/accounts/memberships:
    get:
      tags: [Oversight]
      operationId: listMemberships
      summary: List the organizations that the caller has joined, including those that the profile leaves out
      responses:
        "200":
          description: One entry for each membership. `POST /api/organizations/{org}/leave` ends any of them.
          content:
            application/json:
              schema:
                type: object
                required: [data]
                properties:
                  data:
                    type: array
                    items:
                      type: object
                      additionalProperties: false
                      required: [organizationId, name, status, resetPasswordEnrolled, object]
                      properties:
                        organizationId: {type: string, format: uuid}
                        name: {type: string}
                        status: {type: integer, enum: [-1, 1, 2], description: "Revoked, accepted or confirmed"}
                        resetPasswordEnrolled: {type: boolean}
                        object: {type: string, enum: [membership]}
        default: {$ref: "#/components/responses/Refusal"}
  /api/organizations/{org}/events/export:
    get:
      tags: [Oversight]
      operationId: exportEvents
      summary: Export an organization's event log as CSV, newest first
      parameters:
        - {name: org, in: path, required: true, schema: {type: string, format: uuid}}
        - {name: start, in: query, description: The first time or day to include, schema: {type: string}}
        - {name: end, in: query, description: The last time or day to include, schema: {type: string}}
        - {name: type, in: query, description: "Event numbers, separated by commas", schema: {type: string}}
        - {name: actor, in: query, description: An account's ID or email address, schema: {type: string}}
        - {name: subject, in: query, schema: {type: string, format: uuid}}
      responses:
        "200":
          description: A header line, and a line for each entry
          content:
            text/csv:
              schema: {type: string}
        default: {$ref: "#/components/responses/Refusal"}
  /api/organizations/{org}/policies/shortfalls:
    get:
      tags: [Oversight]
      operationId: listShortfalls
      summary: List the members who do not meet a condition of membership, whether it is on or off
      parameters:
        - {name: org, in: path, required: true, schema: {type: string, format: uuid}}
      responses:
        "200":
          description: One entry for each member and condition
          content:
            application/json:
              schema:
                type: object
                required: [data]
                properties:
                  data:
                    type: array
                    items:
                      type: object
                      additionalProperties: false
                      required: [organizationUserId, email, type, revoked]
                      properties:
                        organizationUserId: {type: string, format: uuid}
                        email: {type: string}
                        type: {type: integer, enum: [0, 3, 1000]}
                        revoked: {type: boolean}
        default: {$ref: "#/components/responses/Refusal"}
  /api/emergency-access/reject-by-link:
    post:
      tags: [Account]
      operationId: rejectEmergencyAccess
      summary: Reject a request for emergency access, with the token from the mail about it
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [token]
              properties:
                token: {type: string}
      responses:
        "200": {description: The request was rejected. The contact has no access.}
        default: {$ref: "#/components/responses/Refusal"}
  /api/organizations/{org}/users/{id}/invitation-link:
    post:
      tags: [Account]
      operationId: issueInvitationLink
      summary: Replace the link of an open invitation to an organization, on a server without mail
      parameters:
        - {name: org, in: path, required: true, schema: {$ref: "#/components/schemas/ID"}}
        - $ref: "#/components/parameters/ID"
      responses:
        "200":
          description: The link that you give to the invited person
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [link, expirationDate, object]
                properties:
                  link: {type: string}
                  expirationDate: {type: string, format: date-time}
                  object: {type: string, enum: [invitationLink]}
        default: {$ref: "#/components/responses/Refusal"}
  /identity/connect/revocation:
    post:
      tags: [Account]
      operationId: revokeSession
      summary: End the session of a refresh token
      security: []
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              required: [token]
              properties:
                token: {type: string}
      responses:
        "200": {description: "The session has ended, or never existed"}
        default: {$ref: "#/components/responses/Refusal"}
  /attachments/{id}:
    get:
      tags: [Account]
      operationId: download
      summary: Download the file of an attachment or a Send
      description: Do not build this URL. The routes for attachments and Sends return it, signed and valid for five minutes.
      security: []
      parameters:
        - $ref: "#/components/parameters/ID"
        - {name: token, in: query, required: true, schema: {type: string}}
      responses:
        "200":
          description: The file as the client encrypted it
          content:
            application/octet-stream:
              schema: {type: string, format: binary}
        default: {$ref: "#/components/responses/Refusal"}

  /.well-known/webauthn:
    get:
      tags: [Association]
      operationId: relatedOrigins
      summary: List the web origins that share the RP ID
      security: []
      responses:
        "200":
          description: WebAuthn's related origins
          content:
            application/json:
              schema:
                type: object
                required: [origins]
                properties:
                  origins: {$ref: "#/components/schemas/Strings"}
  /.well-known/assetlinks.json:
    get:
      tags: [Association]
      operationId: assetLinks
      summary: List the sites and Android apps that may use keys
      security: []
      responses:
        "200":
          description: Digital Asset Links statements
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  required: [relation, target]
                  properties:
                    relation: {$ref: "#/components/schemas/Strings"}
                    target:
                      type: object
                      additionalProperties: false
                      required: [namespace]
                      properties:
                        namespace: {type: string, enum: [web, android_app]}
                        site: {type: string}
                        package_name: {type: string}
                        sha256_cert_fingerprints: {$ref: "#/components/schemas/Strings"}
  /.well-known/apple-app-site-association:
    get:
      tags: [Association]
      operationId: appleAssociation
      summary: List the Apple apps that may use keys
      security: []
      responses:
        "200":
          description: Apple's associated domains file
          content:
            application/json:
              schema:
                type: object
                required: [webcredentials]
                properties:
                  webcredentials:
                    type: object
                    required: [apps]
                    properties:
                      apps: {$ref: "#/components/schemas/Strings"}
  /app-id.json:
    get:
      tags: [Association]
      operationId: trustedFacets
      summary: List the sites and apps in the format of U2F
      security: []
      responses:
        "200":
          description: FIDO trusted facets
          content:
            application/fido.trusted-apps+json:
              schema:
                type: object
                required: [trustedFacets]
                properties:
                  trustedFacets:
                    type: array
                    items:
                      type: object
                      required: [version, ids]
                      properties:
                        version: {type: object, additionalProperties: {type: integer}}
                        ids: {$ref: "#/components/schemas/Strings"}
  /connector-parents.json:
    get:
      tags: [Association]
      operationId: connectorParents
      summary: List the origins that may receive a key's answer from the connector pages
      security: []
      responses:
        "200":
          description: The origins
          content:
            application/json:
              schema:
                type: object
                required: [parents]
                properties:
                  parents: {$ref: "#/components/schemas/Strings"}

  /api/diagnostics:
    get:
      tags: [Operation]
      operationId: diagnostics
      summary: Show the server's public settings and how it received this request, for `fidovault doctor`
      security: []
      responses:
        "200":
          description: Facts that other public routes also reveal, and the caller's IP address as the server sees it
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Diagnostics"}
  /portal:
    get:
      tags: [Account]
      operationId: portal
      summary: Redirect to the portal in the web vault
      security: []
      responses:
        "302":
          description: A redirect to `#/organizations` in the built-in web vault
          content:
            text/html:
              schema: {type: string}
  /wordlist.txt:
    get:
      tags: [Account]
      operationId: wordList
      summary: List the words from which recovery phrases are generated
      security: []
      responses:
        "200":
          description: One word on each line
          content:
            text/plain:
              schema: {type: string}
  /alive:
    get:
      tags: [Operation]
      operationId: alive
      summary: Check that the process is running
      security: []
      responses:
        "200": {$ref: "#/components/responses/Alive"}
  /ready:
    get:
      tags: [Operation]
      operationId: ready
      summary: Check that the process can handle requests
      security: []
      responses:
        "200":
          description: The database responds, and the process is not stopping. Without Redis, the process is degraded.
          content:
            text/plain:
              schema: {type: string, enum: [ready, "degraded: Redis does not answer"]}
        "503": {description: The process is not ready. The error message gives the reason.}
  /api/alive:
    get:
      tags: [Operation]
      operationId: apiAlive
      summary: Check that the api service is running
      security: []
      responses:
        "200": {$ref: "#/components/responses/Alive"}
  /identity/alive:
    get:
      tags: [Operation]
      operationId: identityAlive
      summary: Check that the identity service is running
      security: []
      responses:
        "200": {$ref: "#/components/responses/Alive"}
  /attachments/alive:
    get:
      tags: [Operation]
      operationId: attachmentsAlive
      summary: Check that the attachments service is running
      security: []
      responses:
        "200": {$ref: "#/components/responses/Alive"}
  /notifications/alive:
    get:
      tags: [Operation]
      operationId: notificationsAlive
      summary: Check that the notifications service is running
      security: []
      responses:
        "200": {$ref: "#/components/responses/Alive"}
  /sso/alive:
    get:
      tags: [Operation]
      operationId: ssoAlive
      summary: Check that the sso service is running
      security: []
      responses:
        "200": {$ref: "#/components/responses/Alive"}
  /events/alive:
    get:
      tags: [Operation]
      operationId: eventsAlive
      summary: Check that the events service is running
      security: []
      responses:
        "200": {$ref: "#/components/responses/Alive"}
  /icons/alive:
    get:
      tags: [Operation]
      operationId: iconsAlive
      summary: Check that the icons service is running
      security: []
      responses:
        "200": {$ref: "#/components/responses/Alive"}
  /admin/alive:
    get:
      tags: [Operation]
      operationId: adminAlive
      summary: Check that the admin service is running
      security: []
      responses:
        "200": {$ref: "#/components/responses/Alive"}
  /admin/api/challenge:
    post:
      tags: [Admin console]
      operationId: beginConsoleEntry
      summary: Get a challenge. Send the email address and password hash to use any key, or neither to use a passkey.
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                email: {type: string}
                masterPasswordHash: {type: string}
                deviceIdentifier: {type: string}
      responses:
        "200":
          description: A challenge that only the admin console accepts
          content:
            application/json:
              schema: {$ref: "#/components/schemas/RequestOptions"}
        default: {$ref: "#/components/responses/Refusal"}
  /admin/api/session:
    post:
      tags: [Admin console]
      operationId: enterConsole
      summary: Exchange the signed challenge for a session
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [credential]
              properties:
                credential: {type: object}
      responses:
        "200":
          description: The token, and its lifetime in seconds
          content:
            application/json:
              schema: {type: object, required: [token, expiresIn, id, email]}
        default: {$ref: "#/components/responses/Refusal"}
    delete:
      tags: [Admin console]
      operationId: leaveConsole
      summary: End the session
      security: [{consoleToken: []}]
      responses:
        "200": {description: The action succeeded.}
        default: {$ref: "#/components/responses/Refusal"}
  /admin/api/overview:
    get:
      tags: [Admin console]
      operationId: getOverview
      summary: Get the numbers of accounts and organizations, and the last backup
      security: [{consoleToken: []}]
      responses:
        "200":
          description: An overview of the server
          content:
            application/json:
              schema: {type: object, required: [version, database, signups, mail, accounts, organizations, compromised, backup]}
        default: {$ref: "#/components/responses/Refusal"}
  /admin/api/keys:
    get:
      tags: [Admin console]
      operationId: getKeyReport
      summary: Count the types of keys, and list compromised keys and the accounts that do not meet a policy
      security: [{consoleToken: []}]
      responses:
        "200":
          description: Up to 500 entries in each list
          content:
            application/json:
              schema: {type: object, required: [counts, compromised, shortfalls, cut]}
        default: {$ref: "#/components/responses/Refusal"}
  /admin/api/doctor:
    post:
      tags: [Admin console]
      operationId: runDoctor
      summary: Run the doctor on the server's own URL and settings
      security: [{consoleToken: []}]
      responses:
        "200":
          description: The findings, as described in docs/run/doctor.md
          content:
            application/json:
              schema: {type: object, required: [findings]}
        default: {$ref: "#/components/responses/Refusal"}
  /admin/api/users:
    get:
      tags: [Admin console]
      operationId: listAccounts
      summary: List accounts by email address, 50 on each page
      security: [{consoleToken: []}]
      parameters:
        - {name: search, in: query, description: Part of an email address or a name, schema: {type: string}}
        - {name: filter, in: query, description: One of the filters in docs/run/admin-console.md, schema: {type: string}}
        - {name: continuationToken, in: query, description: The token from the previous page, schema: {type: string}}
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                type: object
                required: [data, continuationToken]
                properties:
                  data: {type: array, items: {type: object, required: [id, email, name, admin, disabled, created, lastActive, keys, methods, memberships]}}
                  continuationToken: {type: string, nullable: true}
        default: {$ref: "#/components/responses/Refusal"}
  /admin/api/users/{user}:
    parameters: [{name: user, in: path, required: true, schema: {type: string, format: uuid}}]
    get:
      tags: [Admin console]
      operationId: getAccount
      summary: Get one account
      security: [{consoleToken: []}]
      responses:
        "200":
          description: The account
          content:
            application/json:
              schema: {type: object, required: [id, email, name, admin, disabled, created, lastActive, keys, methods, memberships]}
        default: {$ref: "#/components/responses/Refusal"}
    delete:
      tags: [Admin console]
      operationId: deleteAccount
      summary: Delete an account, unless it is the last owner of an organization with other members
      security: [{consoleToken: []}]
      responses:
        "200": {description: The action succeeded.}
        default: {$ref: "#/components/responses/Refusal"}
  /admin/api/users/{user}/disable:
    parameters: [{name: user, in: path, required: true, schema: {type: string, format: uuid}}]
    post:
      tags: [Admin console]
      operationId: disableAccount
      summary: Log an account out and prevent it from logging in
      security: [{consoleToken: []}]
      responses:
        "200": {description: The action succeeded.}
        default: {$ref: "#/components/responses/Refusal"}
  /admin/api/users/{user}/enable:
    parameters: [{name: user, in: path, required: true, schema: {type: string, format: uuid}}]
    post:
      tags: [Admin console]
      operationId: enableAccount
      summary: Let an account log in again
      security: [{consoleToken: []}]
      responses:
        "200": {description: The action succeeded.}
        default: {$ref: "#/components/responses/Refusal"}
  /admin/api/users/{user}/sign-out:
    parameters: [{name: user, in: path, required: true, schema: {type: string, format: uuid}}]
    post:
      tags: [Admin console]
      operationId: signAccountOut
      summary: End all of an account's sessions
      security: [{consoleToken: []}]
      responses:
        "200": {description: The action succeeded.}
        default: {$ref: "#/components/responses/Refusal"}
  /admin/api/users/{user}/unlock:
    parameters: [{name: user, in: path, required: true, schema: {type: string, format: uuid}}]
    post:
      tags: [Admin console]
      operationId: unlockAccount
      summary: Allow more login attempts for an account that is rate limited
      security: [{consoleToken: []}]
      responses:
        "200": {description: The action succeeded.}
        default: {$ref: "#/components/responses/Refusal"}
  /admin/api/users/{user}/reset-second-factors:
    parameters: [{name: user, in: path, required: true, schema: {type: string, format: uuid}}]
    post:
      tags: [Admin console]
      operationId: resetSecondFactors
      summary: Remove all of an account's keys and other second factors
      security: [{consoleToken: []}]
      responses:
        "200": {description: The action succeeded.}
        default: {$ref: "#/components/responses/Refusal"}
  /admin/api/invitations:
    post:
      tags: [Admin console]
      operationId: inviteAccount
      summary: Create a link with which one person can sign up
      security: [{consoleToken: []}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                email: {type: string, description: Leave it empty to allow any address.}
                mail: {type: boolean, description: Also send the link by mail.}
      responses:
        "200":
          description: The link
          content:
            application/json:
              schema: {type: object, required: [link]}
        default: {$ref: "#/components/responses/Refusal"}
  /admin/api/organizations:
    get:
      tags: [Admin console]
      operationId: listAllOrganizations
      summary: List organizations by name, 50 on each page
      security: [{consoleToken: []}]
      parameters:
        - {name: search, in: query, description: Part of a name or billing address, schema: {type: string}}
        - {name: continuationToken, in: query, description: The token from the previous page, schema: {type: string}}
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                type: object
                required: [data, continuationToken]
                properties:
                  data: {type: array, items: {type: object, required: [id, name, created, members, collections, items, owners]}}
                  continuationToken: {type: string, nullable: true}
        default: {$ref: "#/components/responses/Refusal"}
  /admin/api/organizations/{org}:
    parameters: [{name: org, in: path, required: true, schema: {type: string, format: uuid}}]
    delete:
      tags: [Admin console]
      operationId: deleteAnyOrganization
      summary: Delete an organization and all its items
      security: [{consoleToken: []}]
      responses:
        "200": {description: The action succeeded.}
        default: {$ref: "#/components/responses/Refusal"}
  /admin/api/log:
    get:
      tags: [Admin console]
      operationId: listOperatorLog
      summary: List the operator's log, newest first
      security: [{consoleToken: []}]
      parameters:
        - {name: type, in: query, description: One type of entry, schema: {type: integer}}
        - {name: start, in: query, description: The earliest date, schema: {type: string}}
        - {name: end, in: query, description: The latest date, schema: {type: string}}
        - {name: continuationToken, in: query, description: The token from the previous page, schema: {type: string}}
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                type: object
                required: [data, continuationToken]
                properties:
                  data: {type: array, items: {type: object, required: [date, type, name, actor, subjectId, detail, address]}}
                  continuationToken: {type: string, nullable: true}
        default: {$ref: "#/components/responses/Refusal"}
  /admin/api/log.csv:
    get:
      tags: [Admin console]
      operationId: exportOperatorLog
      summary: Export the operator's log
      security: [{consoleToken: []}]
      parameters:
        - {name: type, in: query, description: One type of entry, schema: {type: integer}}
        - {name: start, in: query, description: The earliest date, schema: {type: string}}
        - {name: end, in: query, description: The latest date, schema: {type: string}}
      responses:
        "200":
          description: Every matching entry
          content:
            text/csv:
              schema: {type: string}
        default: {$ref: "#/components/responses/Refusal"}

components:
  securitySchemes:
    consoleToken: {type: http, scheme: bearer, description: The token from POST /admin/api/session}
    accessToken: {type: http, scheme: bearer, bearerFormat: JWT, description: The token from /identity/connect/token}
  parameters:
    ID: {name: id, in: path, required: true, schema: {$ref: "#/components/schemas/ID"}}
    Origin:
      name: Origin
      in: header
      description: "The origin that will sign, such as android:apk-key-hash:…. The server rejects an origin that is not on its list."
      schema: {type: string}
  responses:
    SsoLink:
      description: The account's link
      content:
        application/json:
          schema:
            type: object
            required: [issuer, linkedDate, required]
            properties:
              issuer: {type: string, nullable: true, description: Null on a server without a provider}
              linkedDate: {type: string, format: date-time, nullable: true}
              required: {type: boolean, description: The account must log in with single sign-on}
    Alive:
      description: The service is running.
      content:
        text/plain:
          schema: {type: string, enum: [alive]}
    Keys:
      description: The account's security keys
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [enabled, fido2Keys, object]
            properties:
              enabled: {type: boolean}
              fido2Keys: {type: array, items: {$ref: "#/components/schemas/Key"}}
              object: {type: string, enum: [twoFactorFido2]}
    VerificationOptions:
      description: A challenge that can be answered once
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [options, token, object]
            properties:
              options: {$ref: "#/components/schemas/RequestOptions"}
              token: {type: string, description: A copy of the challenge. You do not have to send it back.}
              object: {type: string, enum: [webAuthnLoginAssertionOptions]}
    Refusal:
      description: >
        An error. The status is 400, 401 or 404, or it is 429 or 503 with a Retry-After header. Status 500 is a server
        error, and only the server's log gives its cause.
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [message, validationErrors, object]
            properties:
              message: {type: string, description: A message for the user}
              validationErrors:
                type: object
                nullable: true
                description: The message under an empty key. For an import, the key names the refused entry, such as `Ciphers[1]`, and other errors have null.
                additionalProperties: {$ref: "#/components/schemas/Strings"}
              code:
                type: string
                description: >
                  A code for programs. It names the check that failed, such as `origin`, `signature`, `policy` or `enrolment`.
                  After `proof`, repeat the request with the master password or a passkey's token. After `key`, call
                  /api/webauthn/key-verify and repeat the request. `verification` means that a token has expired. `api-key`
                  means that a login with an API key may not do this. `recovery-delayed` means that the recovery code is
                  correct, but its delay has not passed.
              object: {type: string, enum: [error]}
  schemas:
    ID: {type: string, format: uuid}
    Strings: {type: array, items: {type: string}}
    Base64URL: {type: string, pattern: "^[A-Za-z0-9_-]+$"}
    KeyName: {type: string, minLength: 1, maxLength: 200}
    Attachment: {type: string, enum: [platform, cross-platform]}
    Demand: {type: string, enum: [required, preferred, discouraged]}
    Proof:
      type: object
      description: Proof that the account's owner is making the request.
      anyOf: [{required: [masterPasswordHash]}, {required: [passkeyToken]}]
      properties:
        masterPasswordHash: {type: string}
        passkeyToken: {type: string, description: The token from /api/webauthn/verify}
    Credential:
      description: A PublicKeyCredential as a JSON object or a JSON string. Bytes may use either base64 alphabet.
      oneOf:
        - type: string
        - type: object
          required: [id, response]
          properties:
            id: {type: string}
            response: {type: object}
    Descriptor:
      type: object
      additionalProperties: false
      required: [type, id]
      properties:
        type: {type: string, enum: [public-key]}
        id: {$ref: "#/components/schemas/Base64URL"}
        transports: {$ref: "#/components/schemas/Strings"}
    CreationOptions:
      type: object
      description: The options for navigator.credentials.create, without the publicKey wrapper.
      additionalProperties: false
      required: [rp, user, challenge, pubKeyCredParams, timeout, attestation, authenticatorSelection, excludeCredentials, extensions]
      properties:
        rp:
          type: object
          required: [id, name]
          properties: {id: {type: string}, name: {type: string}}
        user:
          type: object
          required: [id, name, displayName]
          properties: {id: {$ref: "#/components/schemas/Base64URL"}, name: {type: string}, displayName: {type: string}}
        challenge: {$ref: "#/components/schemas/Base64URL"}
        pubKeyCredParams:
          type: array
          items:
            type: object
            required: [type, alg]
            properties: {type: {type: string, enum: [public-key]}, alg: {type: integer}}
        timeout: {type: integer, description: Milliseconds}
        attestation: {type: string}
        authenticatorSelection:
          type: object
          required: [residentKey, requireResidentKey, userVerification]
          properties:
            authenticatorAttachment: {$ref: "#/components/schemas/Attachment"}
            residentKey: {$ref: "#/components/schemas/Demand"}
            requireResidentKey: {type: boolean}
            userVerification: {$ref: "#/components/schemas/Demand"}
        excludeCredentials: {type: array, items: {$ref: "#/components/schemas/Descriptor"}}
        extensions: {type: object}
    RequestOptions:
      type: object
      description: The options for navigator.credentials.get, without the publicKey wrapper.
      additionalProperties: false
      required: [challenge, timeout, rpId, allowCredentials, userVerification]
      properties:
        challenge: {$ref: "#/components/schemas/Base64URL"}
        timeout: {type: integer, description: Milliseconds}
        rpId: {type: string}
        allowCredentials: {type: array, items: {$ref: "#/components/schemas/Descriptor"}}
        userVerification: {$ref: "#/components/schemas/Demand"}
        extensions:
          type: object
          description: Present only if the account has a key that was registered through U2F.
          properties:
            appid: {type: string}
    Key:
      type: object
      additionalProperties: false
      required:
        [id, name, credentialType, authenticatorType, transports, compromised, synced, aaguid, model, modelCompromised,
         policyProblem, creationDate, lastUsedDate]
      properties:
        id: {$ref: "#/components/schemas/ID"}
        name: {type: string}
        credentialType: {type: integer, enum: [0], description: public-key}
        authenticatorType:
          {type: integer, minimum: 0, maximum: 1, nullable: true, description: "0 platform, 1 cross-platform, null if the client did not say"}
        transports: {$ref: "#/components/schemas/Strings"}
        compromised: {type: boolean, description: The signature counter showed that the key may have been cloned.}
        synced: {type: boolean, description: The key can be copied between devices (it is backup eligible).}
        aaguid: {type: string}
        model: {type: string, nullable: true, description: The model's name in the FIDO metadata}
        modelCompromised: {type: boolean}
        policyProblem: {type: string, nullable: true, description: The reason why this key does not meet the login policy}
        creationDate: {type: string, format: date-time}
        lastUsedDate: {type: string, format: date-time, nullable: true}
    Activity:
      type: object
      additionalProperties: false
      required: [id, kind, detail, address, device, date]
      properties:
        id: {$ref: "#/components/schemas/ID"}
        kind: {type: string}
        detail: {type: string}
        address: {type: string}
        device: {type: string}
        date: {type: string, format: date-time}
    Diagnostics:
      type: object
      additionalProperties: false
      required: [version, url, rpId, origins, androidApps, time, client, forwarded, tls, hostListed]
      properties:
        version: {type: string}
        url: {type: string}
        rpId: {type: string}
        origins: {$ref: "#/components/schemas/Strings"}
        androidApps: {$ref: "#/components/schemas/Strings"}
        time: {type: string, format: date-time}
        client: {type: string, description: The caller's IP address as the server sees it}
        forwarded: {type: string, enum: [absent, believed, ignored], description: How the server treated X-Forwarded-For}
        tls: {type: boolean, description: The connection to the server process used TLS.}
        hostListed: {type: boolean, description: The Host header names one of the origins.}
