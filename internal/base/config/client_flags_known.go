package config

// flagsOnByDefault were checked: the server has what the clients' source code asks for when the flag is on.
var flagsOnByDefault = []string{
	"pm-19148-innovation-archive",
	"pm-2035-passkey-unlock", // reads webAuthnPrfOptions from the sync
	"pm-30529-webauthn-related-origins",
	"pm-32009-new-item-types",
	"pm-34210-desktop-add-devices",           // reads /api/devices and /api/auth-requests
	"pm-4516-devices-add-last-activity-date", // Android shows its device list only with this
}

// optionalFlags change only what a client does on its own device.
var optionalFlags = []string{
	"cxp-export-mobile",
	"cxp-import-mobile",
	"macos-native-credential-sync",
	"pm-34171-card-scanner",
	"ssh-agent-v2",
	"windows-desktop-autotype",
	"windows-native-credential-sync",
}

// flagsNeedingV2 make clients create or replace an account's keys in a way that this server cannot store.
var flagsNeedingV2 = []string{
	"enable-account-encryption-v2-jit-password-registration",
	"enable-account-encryption-v2-key-connector-registration",
	"enroll-aead-on-key-rotation",
	"force-upgrade-v2-encryption",
	"pm-12241-private-key-regeneration",
	"pm-27278-v2-password-registration",
	"pm-27279-v2-registration-tde-jit",
	"pm-30144-sdk-key-rotation",
	"pm-31050-no-logout-key-upgrade-rotation",
}

// flagsNeedingRoutes make clients offer something that would fail here.
var flagsNeedingRoutes = []string{
	"pm-31885-send-controls",
	"pm-31885-send-controls-existing-sends",
	"pm-32497-generate-invite-link",
	"pm-34203-temporary-item-sharing",
}
