package convert

import (
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/tabwire/tabwire/bridge"
)

func TestBotWall(t *testing.T) {
	const challenge = `<script>window._cf_chl_opt = {}</script>`
	for _, c := range []struct {
		status               int
		header, body, vendor string
	}{
		{403, "Cf-Mitigated", "", "Cloudflare"},
		{202, "X-Amzn-Waf-Action", "", "AWS WAF"},
		{503, "", challenge + strings.Repeat("x", 2*challengeLength), "Cloudflare"},
		{403, "", `<iframe src="https://geo.captcha-delivery.com/captcha/">`, "DataDome"},
		{200, "", challenge, ""},
		{403, "", `Staff only <script src="/cdn-cgi/challenge-platform/scripts/jsd/main.js"></script>`, ""},
	} {
		resp := response("text/html", c.body)
		resp.StatusCode = c.status
		resp.Header.Set(c.header, "challenge")
		if err := BotWall(resp); c.vendor != "" {
			wantFailure(t, err, bridge.CodeBotWall, c.vendor)
		} else if err != nil {
			t.Errorf("%d %s: got %v", c.status, c.body, err)
		}
		if rest, err := io.ReadAll(resp.Body); string(rest) != c.body || err != nil {
			t.Errorf("%d %.20s: %d bytes are left of %d, %v", c.status, c.body, len(rest), len(c.body), err)
		}
	}
}

func TestBotWallKeepsAReadError(t *testing.T) {
	resp := response("text/html", "")
	resp.StatusCode = http.StatusForbidden
	resp.Body = io.NopCloser(iotest.TimeoutReader(strings.NewReader("start")))
	_ = BotWall(resp)
	if got, err := io.ReadAll(resp.Body); string(got) != "start" || !errors.Is(err, iotest.ErrTimeout) {
		t.Errorf("got %q, %v", got, err)
	}
}
