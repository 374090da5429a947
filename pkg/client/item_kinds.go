package client

import "time"

// Login is the body of a login item.
type Login struct {
	Username string `json:"username"`
	Password string `json:"password"`
	// TOTP is a base32 secret or an otpauth URI.
	TOTP            string    `json:"totp"`
	URIs            []URI     `json:"uris"`
	PasswordChanged time.Time `json:"passwordRevisionDate,omitzero"`
	unknown
}

// URI is an address at which a login is offered.
type URI struct {
	URI string `json:"uri"`
	// Match is nil for the user's default.
	Match *URIMatch `json:"match"`
	unknown
}

// URIMatch says how a URI is compared with a page's address.
type URIMatch int

// The ways to match, numbered as on the wire.
const (
	MatchDomain URIMatch = iota
	MatchHost
	MatchPrefix
	MatchExact
	MatchRegexp
	MatchNever
)

// Card is the body of a payment card.
type Card struct {
	CardholderName string `json:"cardholderName"`
	Brand          string `json:"brand"`
	Number         string `json:"number"`
	ExpMonth       string `json:"expMonth"`
	ExpYear        string `json:"expYear"`
	Code           string `json:"code"`
	unknown
}

// Identity is the body of an identity item.
type Identity struct {
	Title          string `json:"title"`
	FirstName      string `json:"firstName"`
	MiddleName     string `json:"middleName"`
	LastName       string `json:"lastName"`
	Username       string `json:"username"`
	Company        string `json:"company"`
	Email          string `json:"email"`
	Phone          string `json:"phone"`
	Address1       string `json:"address1"`
	Address2       string `json:"address2"`
	Address3       string `json:"address3"`
	City           string `json:"city"`
	State          string `json:"state"`
	PostalCode     string `json:"postalCode"`
	Country        string `json:"country"`
	SSN            string `json:"ssn"`
	PassportNumber string `json:"passportNumber"`
	LicenseNumber  string `json:"licenseNumber"`
	unknown
}

// SSHKey is the body of an SSH key item. All three fields are required.
type SSHKey struct {
	PrivateKey     string `json:"privateKey"`
	PublicKey      string `json:"publicKey"`
	KeyFingerprint string `json:"keyFingerprint"`
	unknown
}

// BankAccount is the body of a bank account item.
type BankAccount struct {
	BankName         string `json:"bankName"`
	NameOnAccount    string `json:"nameOnAccount"`
	AccountType      string `json:"accountType"`
	AccountNumber    string `json:"accountNumber"`
	RoutingNumber    string `json:"routingNumber"`
	BranchNumber     string `json:"branchNumber"`
	PIN              string `json:"pin"`
	SwiftCode        string `json:"swiftCode"`
	IBAN             string `json:"iban"`
	BankContactPhone string `json:"bankContactPhone"`
	unknown
}

// DriversLicense is the body of a driver's licence item.
type DriversLicense struct {
	FirstName        string `json:"firstName"`
	MiddleName       string `json:"middleName"`
	LastName         string `json:"lastName"`
	DateOfBirth      string `json:"dateOfBirth"`
	LicenseNumber    string `json:"licenseNumber"`
	LicenseClass     string `json:"licenseClass"`
	IssuingCountry   string `json:"issuingCountry"`
	IssuingState     string `json:"issuingState"`
	IssuingAuthority string `json:"issuingAuthority"`
	IssueDate        string `json:"issueDate"`
	ExpirationDate   string `json:"expirationDate"`
	unknown
}

// Passport is the body of a passport item.
type Passport struct {
	Surname                      string `json:"surname"`
	GivenName                    string `json:"givenName"`
	DateOfBirth                  string `json:"dateOfBirth"`
	BirthPlace                   string `json:"birthPlace"`
	Sex                          string `json:"sex"`
	Nationality                  string `json:"nationality"`
	NationalIdentificationNumber string `json:"nationalIdentificationNumber"`
	PassportNumber               string `json:"passportNumber"`
	PassportType                 string `json:"passportType"`
	IssuingCountry               string `json:"issuingCountry"`
	IssuingAuthority             string `json:"issuingAuthority"`
	IssueDate                    string `json:"issueDate"`
	ExpirationDate               string `json:"expirationDate"`
	unknown
}
