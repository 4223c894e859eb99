package oauth

import (
	"context"
	"encoding/json"
	"fmt"
	"time"
)

const recordVersion = 1

// record is a vault entry.
type record struct {
	Version int `json:"version"`
	// For is the settings that the tokens were issued under. With others they are not used.
	For string `json:"for"`

	TokenURL      string `json:"token_url"`
	RevocationURL string `json:"revocation_url,omitempty"`
	ClientID      string `json:"client_id"`
	ClientSecret  string `json:"client_secret,omitempty"` // only from dynamic registration
	SecretInBody  bool   `json:"secret_in_body,omitempty"`

	AccessToken  string    `json:"access_token"`
	RefreshToken string    `json:"refresh_token,omitempty"`
	Issued       time.Time `json:"issued"`
	Expires      time.Time `json:"expires,omitzero"`
}

// stored returns the zero record if there is none.
func (c *Config) stored(ctx context.Context) (record, error) {
	entries, err := c.Vault.Entries(ctx)
	text, found := entries[c.Entry]
	if !found {
		return record{}, err
	}
	var r record
	if json.Unmarshal([]byte(text), &r) != nil || r.Version != recordVersion {
		return record{}, credentialFailed(fmt.Sprintf("the vault's entry %s was written by a newer tabwire", c.Entry), "Update tabwire. The entry was left untouched.")
	}
	c.Masked.Add(r.AccessToken, r.RefreshToken, r.ClientSecret)
	return r, nil
}

func (c *Config) store(ctx context.Context, r record) error {
	text, err := json.Marshal(r)
	if err != nil {
		return err
	}
	return c.Vault.Set(ctx, c.Entry, string(text))
}
