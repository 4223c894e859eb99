package dom

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/tabwire/tabwire/internal/output/jsontext"
)

// passwordName is the extension's PASSWORD_NAME, and a test keeps the two the same. It reads words with _ between them.
var passwordName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`passw|passphrase|pass_?code|one_?time|two_?factor|` +
		`(verification|verify|confirmation|security|recovery|backup|sms|auth|authenticator|login)_?code|` +
		`(^|_)(pass|pwd?|pin|[th]?otp|mfa|2fa|cv[vc]|cc_csc|cc_number)\d?(_|$)`)
})

var (
	// A name that ends in one of these is about a secret, as password_min_length is.
	aboutASecret = NewWordSet(`hint length policy min max age days minutes seconds expiry expires expiration lifetime period attempts
		limit count url issuer label subject message template email name username date amount fee price payment type method`)
	secretLabelEnds = NewWordSet("password passphrase passcode code pin otp")
	wordStart       = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`([a-z])([A-Z])|[^a-zA-Z\d]+`) })
)

func lastWord(name string) (last string) {
	for last = range Words(name) {
	}
	return last
}

func namesASecret(name string) bool {
	return name != "" && passwordName().MatchString(strings.ToLower(wordStart().ReplaceAllString(name, "${1}_$2"))) && !aboutASecret[lastWord(name)]
}

// HoldsSecret reports whether a field for text holds a password or a one-time code. A page that shows
// a password on request makes its field one of plain text, so the field's names and its label count too.
func (d *Document) HoldsSecret(field *html.Node, label string) bool {
	const longestLabel = 4 // in words; a longer one is a sentence that mentions a password
	isLabelled := secretLabelEnds[lastWord(label)] && strings.Count(label, " ") < longestLabel && namesASecret(label)
	return Keyword(field, "autocomplete") != "postal-code" && (isLabelled || IsNamedAsSecret(field)) || d.masked[field]
}

// IsNamedAsSecret is the part of [Document.HoldsSecret] that needs only a field's own attributes.
func IsNamedAsSecret(field *html.Node) bool {
	return Keyword(field, "type") == "password" ||
		slices.ContainsFunc([]string{"name", "id", "autocomplete"}, func(key string) bool { return namesASecret(Attr(field, key)) })
}

// masking matches the property that draws text as dots, and the font of that name.
var masking = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)text-security\s*[:-]\s*(disc|circle|square)`) })

// masks first rules out nearly all styles cheaply.
func masks(css string) bool {
	return (strings.Contains(css, "ecurity") || strings.Contains(css, "ECURITY")) && masking().MatchString(css)
}

// MasksItself reports whether an element's own attributes draw its text as dots.
func MasksItself(node *html.Node) bool {
	return masks(Attr(node, "style")) || masks(Attr(node, "class"))
}

// maxMaskRules bounds the work, since each rule is tried on every element.
const maxMaskRules = 32

func (d *Document) readMaskRule(selectors, declarations string) {
	if len(d.maskRules) < maxMaskRules && masks(declarations) {
		// A rule such as ".key:not(:hover)" applies, since nothing is under the pointer.
		if rule, err := ParseSelector(selectors); err == nil && rule.matcher != nil {
			d.maskRules = append(d.maskRules, rule)
		}
	}
}

// maskText puts dots in place of the text that a browser draws as dots. A field keeps its value, which its form sends.
func (d *Document) maskText(parent *html.Node, isMasked bool) {
	for node := range parent.ChildNodes() {
		switch {
		case node.Type == html.TextNode && isMasked && strings.TrimSpace(node.Data) != "":
			node.Data = "•••"
		case node.Type == html.ElementNode && !IsUnseen(node):
			masksHere := isMasked || MasksItself(node) || slices.ContainsFunc(d.maskRules, func(rule Selector) bool { return rule.matches(node) })
			if tag := Tag(node); tag != atom.Input && tag != atom.Textarea && tag != atom.Select {
				d.maskText(node, masksHere)
			} else if masksHere {
				d.masked[node] = true
			}
		}
	}
}

// IsHiddenData reports whether an element holds JSON for the page's script, in a part that is hidden.
// Such JSON often has tokens. A code sample in a closed tab is text for the reader.
func (d *Document) IsHiddenData(node *html.Node) bool {
	if !holdsJSON(node) || IsField(node) {
		return false
	}
	var isHidden, isCode bool
	for ; node != nil; node = node.Parent {
		isCode = isCode || Tag(node) == atom.Pre || Tag(node) == atom.Code
		if !isHidden && isCode && (Keyword(node, "role") == "tabpanel" || HasClass(node, "tab-pane")) {
			return false
		}
		isHidden = isHidden || d.hidesItself(node)
	}
	return isHidden
}

func holdsJSON(node *html.Node) bool {
	for child := node.FirstChild; child != nil; child = child.NextSibling {
		if child.Type == html.TextNode && jsontext.StartsLikeData(child.Data) {
			return true
		}
	}
	return false
}
