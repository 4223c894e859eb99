package config

import (
	"maps"
	"slices"
	"strings"
)

// checkLogin checks that a credential of type oauth has either an issuer to ask, or all that it would be asked for.
func checkLogin(k key, c *Credential) *problem {
	const together = "For a server with no discovery document, give authorization_url, token_url and client_id."
	byHand := c.AuthorizationURL != "" || c.TokenURL != ""
	switch {
	case !byHand && c.Issuer == "":
		return problemAt(k.with("issuer"), "a credential of type oauth needs this key").advise("Add it under that heading. " + together)
	case byHand && c.AuthorizationURL == "":
		return problemAt(k.with("authorization_url"), "token_url needs this key too").advise(together)
	case byHand && c.TokenURL == "":
		return problemAt(k.with("token_url"), "authorization_url needs this key too").advise(together)
	case byHand && c.ClientID == "":
		return problemAt(k.with("client_id"), "authorization_url needs this key too").advise(together)
	case c.Secret != "" && c.ClientID == "":
		return problemAt(k.with("secret"), "a client's secret goes with its client_id").advise("Add client_id, or remove secret and tabwire registers a client.")
	}
	return nil
}

// The safety of a login rests on these, or they have keys of their own.
var ownParams = strings.Fields(`client_id client_secret code code_challenge code_challenge_method code_verifier
	grant_type redirect_uri refresh_token response_mode response_type scope state`)

func checkParams(k key, params map[string]string) *problem {
	for _, name := range slices.Sorted(maps.Keys(params)) {
		if bare := strings.ToLower(strings.TrimSpace(name)); bare == "" {
			return problemAt(k.with(name), "a parameter needs a name")
		} else if slices.Contains(ownParams, bare) {
			return problemAt(k.with(name), "tabwire sets this parameter itself").advise("Remove it. The credential has the keys client_id, secret and scopes.")
		}
	}
	return nil
}
