package class

import (
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/base/shared"
)

// A tokenSign says how sure it is that a request has the token by which a site tells its own links from forged ones.
type tokenSign int

const (
	noToken   tokenSign = iota
	accessKey           // It may serve as such a token too.
	possibleToken
	sureToken
)

var (
	randomTokenName = pattern(shared.RandomTokenName)
	tokenLookalike  = pattern(shared.TokenLookalike)
	accessKeyName   = pattern(shared.AccessKeyName)
	vagueTokenName  = pattern(shared.VagueTokenName)
	noTokenName     = pattern(shared.NoTokenName)
	tokenHeader     = pattern(shared.TokenHeader)
	mixedValue      = pattern(shared.MixedValue)
	randomValue     = pattern(shared.RandomValue)
	twiceMixed      = pattern(shared.TwiceMixed)
	idValue         = pattern(shared.IDValue)
)

// IsAntiForgeryField reports whether sites commonly give that name to a CSRF token.
func IsAntiForgeryField(name string) bool { return isAntiForgeryName(spellings(name)[0]) }

// isAntiForgeryName takes a name that spellings gave.
func isAntiForgeryName(name string) bool {
	return hasTokenName(name) && hasTokenName(tokenLookalike().ReplaceAllString(name, " "))
}

func hasTokenName(name string) bool {
	return slices.ContainsFunc(shared.AntiForgeryParts, func(part string) bool { return strings.Contains(name, part) }) ||
		slices.Contains(shared.AntiForgeryNames, name) || strings.HasSuffix(name, "crumb") || randomTokenName().MatchString(name)
}

func isPossibleTokenName(name string) bool {
	return slices.Contains(shared.PossibleTokenNames, name) ||
		slices.ContainsFunc(shared.PossibleTokenEndings, func(ending string) bool { return strings.HasSuffix(name, ending) })
}

func looksRandom(text string) bool {
	return len(text) >= shared.ShortestRandom && randomValue().MatchString(text) && twiceMixed().MatchString(text)
}

// looksLikeToken judges the last part of the text, since many tokens start with a time or a name.
func looksLikeToken(text string) bool {
	last := text[strings.LastIndexAny(text, ".:,")+1:]
	return looksRandom(last) && !idValue().MatchString(last)
}

// tokenSignOf takes a name that spellings gave.
func tokenSignOf(name, value string) tokenSign {
	if isAntiForgeryName(baseName(name)) {
		return sureToken
	}
	inner := name[strings.LastIndex(name, "[")+1:]
	isSmallNumber := len(value) <= 5 && strings.Trim(value, "0123456789") == ""
	isPossible := !isSmallNumber && isPossibleTokenName(inner) ||
		strings.ContainsAny(value, "0123456789") && mixedValue().MatchString(value) && vagueTokenName().MatchString(inner) ||
		looksLikeToken(value)
	switch {
	case !isPossible || noTokenName().MatchString(inner):
		return noToken
	case accessKeyName().MatchString(inner):
		return accessKey
	}
	return possibleToken
}

// tokenSign looks in the query, in the caller's headers, and at what tabwire will add to the query. A link looks in its path.
func (e *examination) tokenSign(query []field) (sign tokenSign) {
	for name := range e.header {
		if tokenHeader().MatchString(name) {
			sign = possibleToken
		}
	}
	for _, f := range query {
		sign = max(sign, tokenSignOf(f.name, f.value))
	}
	for _, written := range e.tokenNames {
		for _, name := range spellings(written) {
			if !slices.Contains(e.vouched, name) {
				sign = max(sign, possibleToken, tokenSignOf(name, ""))
			}
		}
	}
	return sign
}

// queryTokenNames returns the parameters that the extension will add to the request's query.
func (e *examination) queryTokenNames() (names []string) {
	origin := e.url.Scheme + "://" + e.url.Host
	for _, token := range e.site.Tokens {
		if token.Query != "" && e.goesTo(token, origin) {
			names = append(names, token.Query)
		}
	}
	return names
}

func (e *examination) goesTo(token scope.Token, origin string) bool {
	isListed := len(token.Only) == 0 || slices.ContainsFunc(token.Only, func(entry string) bool { return surelyCovers(entry, e.method, e.url) })
	return isListed && (strings.HasPrefix(e.site.Page, origin+"/") || slices.Contains(token.To, origin))
}
