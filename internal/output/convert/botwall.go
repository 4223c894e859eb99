package convert

import (
	"bytes"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/bridge"
)

// challengeLength is how much of an error page is searched for a challenge's marks.
const challengeLength = 32 << 10

var challengeHeaders = []struct{ name, value, vendor string }{
	{"Cf-Mitigated", "challenge", "Cloudflare"},
	{"X-Amzn-Waf-Action", "challenge", "AWS WAF"},
	{"X-Amzn-Waf-Action", "captcha", "AWS WAF"},
	{"X-Vercel-Mitigated", "challenge", "Vercel"},
}

// These appear on the challenge itself, not on every page that the vendor guards.
var challengeMarks = []struct{ mark, vendor string }{
	{"_cf_chl_opt", "Cloudflare"},
	{"<title>Just a moment...</title>", "Cloudflare"},
	{"<title>Attention Required! | Cloudflare</title>", "Cloudflare"},
	{"captcha-delivery.com", "DataDome"},
	{"px-captcha", "HUMAN"},
	{"Incapsula incident ID", "Imperva"},
}

// BotWall returns a bot_wall error if resp is a challenge that it recognises.
// Call it before reading the body: it may look at the start of an error page,
// and leaves resp.Body to be read whole.
func BotWall(resp *http.Response) error {
	vendor := challenger(resp)
	if vendor == "" {
		return nil
	}
	return &bridge.Error{
		Code:    bridge.CodeBotWall,
		Message: fmt.Sprintf("the site answered %d with a bot challenge from %s", resp.StatusCode, vendor),
		Remedy:  "Open the page in the browser and pass the check there, then try again. If it comes back, set in_tab = true for the site.",
		Sent:    true,
	}
}

func challenger(resp *http.Response) string {
	for _, header := range challengeHeaders {
		if strings.EqualFold(resp.Header.Get(header.name), header.value) {
			return header.vendor
		}
	}
	mediaType, _ := contentType(resp.Header)
	refusals := []int{http.StatusForbidden, http.StatusTooManyRequests, http.StatusServiceUnavailable}
	if !slices.Contains(refusals, resp.StatusCode) || !isHTML(mediaType) && !isJSON(mediaType) {
		return ""
	}
	start := peek(resp, challengeLength)
	for _, challenge := range challengeMarks {
		if bytes.Contains(start, []byte(challenge.mark)) {
			return challenge.vendor
		}
	}
	return ""
}
