// One item of every type, in the form that `bw create item` takes and `bw export` gives.

export const login = {
  type: 1,
  name: "Café ☕ <b>login</b>",
  notes: 'Two lines,\nwith "quotes"',
  favorite: true,
  reprompt: 1,
  fields: [
    { type: 0, name: "text", value: "plain" },
    { type: 1, name: "hidden", value: "secret" },
    { type: 2, name: "boolean", value: "true" },
    { type: 3, name: "linked", linkedId: 100 },
  ],
  login: {
    username: "ada",
    password: "pä$$|wörd",
    totp: "JBSWY3DPEHPK3PXP",
    uris: [{ uri: "https://example.com/login", match: 3 }, { uri: "androidapp://com.example" }],
  },
};

export const note = { type: 2, name: "Note", notes: "The spare key is under the stone.", secureNote: { type: 0 } };

export const everyType = [
  login,
  note,
  {
    type: 3,
    name: "Card",
    card: { cardholderName: "A. Tester", brand: "Visa", number: "4242424242424242", expMonth: "4", expYear: "2031" },
  },
  { type: 4, name: "Identity", identity: { firstName: "Ada", lastName: "Tester", city: "Zürich", country: "CH" } },
  {
    type: 5,
    name: "SSH key",
    sshKey: { privateKey: "private half", publicKey: "ssh-ed25519 AAAA", keyFingerprint: "SHA256:fingerprint" },
  },
  { type: 6, name: "Bank account", bankAccount: { bankName: "Example Bank", accountNumber: "12345", pin: "9876" } },
  { type: 7, name: "Driving licence", driversLicense: { licenseNumber: "D123", expirationDate: "2031-06-01" } },
  { type: 8, name: "Passport", passport: { surname: "Tester", passportNumber: "X123", dateOfBirth: "1990-01-15" } },
];
