package domains

import "strings"

type group struct {
	Type     int      `json:"type"`
	Domains  []string `json:"domains"`
	Excluded bool     `json:"excluded"`
}

// builtIn is short on purpose. A group offers one site's passwords on another, and domains get sold, so it holds
// only large services that share one login across their own brands. The numbers are those of Bitwarden's protocol.
var builtIn = []group{
	named(0, "google.com gmail.com youtube.com"),
	named(1, "apple.com icloud.com"),
	named(10, "microsoft.com microsoftonline.com live.com office.com azure.com bing.com xbox.com"),
	named(18, `amazon.com amazon.ca amazon.co.uk amazon.com.au amazon.com.br amazon.com.mx
		amazon.de amazon.es amazon.fr amazon.in amazon.it amazon.nl`),
	named(26, "steampowered.com steamcommunity.com"),
	named(51, "facebook.com messenger.com"),
	named(64, "ebay.com ebay.ca ebay.co.uk ebay.com.au ebay.de ebay.es ebay.fr ebay.it"),
	named(71, "wikipedia.org wikimedia.org wikidata.org wiktionary.org mediawiki.org"),
	named(74, "stackexchange.com stackoverflow.com serverfault.com superuser.com askubuntu.com"),
	named(81, "discord.com discordapp.com"),
	named(85, "proton.me protonmail.com protonvpn.com"),
	named(89, "atlassian.com bitbucket.org trello.com"),
	named(91, "x.com twitter.com"),
}

func named(number int, domains string) group {
	return group{Type: number, Domains: strings.Fields(domains)}
}
