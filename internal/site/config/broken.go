package config

import (
	"net/url"
	"regexp"
	"strings"
	"unicode"

	"github.com/tabwire/tabwire/internal/base/weburl"
)

// A BrokenSite is a site file that cannot be used. A mistake in it must not take away what it
// protects, so its text is skimmed for what other commands need to know.
type BrokenSite struct {
	Path string
	// Err is a *bridge.Error with the code bad_config.
	Err error
	// Domains and URL are what it seems to cover. Without them, its URLs would go to a wider site
	// or to a bare domain, which has none of its rules and policies.
	Domains []string
	URL     string
	// Secrets are those that it seems to name, such as "env:TRACKER_TOKEN".
	Secrets []string
}

var (
	tableHeading    = regexp.MustCompile(`^\s*\[+\s*([\w-]+)[^,=]*\]\s*(#.*)?$`)
	keyAndValue     = regexp.MustCompile(`^\s*["']?([\w.-]+)["']?\s*(?:=|:\s)(.*)`)
	trailingComment = regexp.MustCompile(`(^|\s)#.*`)
	secretReference = regexp.MustCompile(`\b(?:env|vault):[^\s="'“”‘’]+`)
)

// skim needs no valid TOML. It takes for a domain each word that could be one, in the keys at the top of the file.
func (b *BrokenSite) skim(data []byte) {
	text := looseText(data)
	atTop, isDirect := true, strings.Contains(text, ViaDirect)
	for line := range strings.Lines(text) {
		line = trailingComment.ReplaceAllString(strings.Trim(line, "\ufeff\n"), "")
		b.Secrets = append(b.Secrets, secretReference.FindAllString(line, -1)...)
		if heading := tableHeading.FindStringSubmatch(line); heading != nil {
			atTop = atTop && heading[1] == "sites" // as in a table that was moved here from config.toml
			continue
		}
		name, value := "", line
		if parts := keyAndValue.FindStringSubmatch(line); parts != nil {
			name, value = strings.ToLower(parts[1]), parts[2]
		}
		if !atTop && name != "domains" && name != "url" {
			continue
		}
		for _, word := range strings.FieldsFunc(value, separatesWords) {
			b.skimWord(word, isDirect)
			if base, p := parseBase(nil, word); p == nil && name == "url" && atTop {
				b.URL = weburl.String(base)
			}
		}
	}
}

func separatesWords(r rune) bool {
	return unicode.IsSpace(r) || unicode.In(r, unicode.Quotation_Mark, unicode.Cf) || strings.ContainsRune(",;{}", r)
}

func (b *BrokenSite) skimWord(word string, isDirect bool) {
	if word == AnyPublicName && isDirect {
		b.Domains = append(b.Domains, word)
		return
	}
	if !strings.Contains(word, "::") { // Only an IPv6 address has brackets of its own.
		word = strings.Trim(word, "[]")
	}
	if word = strings.TrimPrefix(word, "*."); !hasScheme.MatchString(word) {
		word = "http://" + word
	}
	if u, err := url.Parse(word); err == nil {
		if domain, err := domainOfHost(u); err == nil {
			b.Domains = append(b.Domains, domain.String())
		}
	}
}

// include adds a table of the same name, which cannot be used either.
func (b *BrokenSite) include(table *Site) {
	b.Domains = append(b.Domains, table.Domains...)
	if b.URL != table.URL {
		b.URL = ""
	}
	for _, credential := range table.Credentials {
		b.Secrets = append(b.Secrets, credential.Secret)
	}
}
