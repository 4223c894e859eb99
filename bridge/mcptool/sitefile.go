package mcptool

import (
	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/site/config"
	"github.com/tabwire/tabwire/internal/site/policy"
	"github.com/tabwire/tabwire/internal/site/route"
	"github.com/tabwire/tabwire/internal/tools/answer"
	"github.com/tabwire/tabwire/internal/tools/named"
	"github.com/tabwire/tabwire/internal/tools/submit"
)

// NewSiteFileServer is like [NewServer], but takes the site from the text of a site file, and
// serves the file's tools. [Add] puts tools written in Go beside them, or replaces one of the same name.
//
// The site must take the browser route, and its policy cannot be a Rego file. A mistake in
// the file is a [*bridge.Error] with the code bad_config, which names the line.
func NewSiteFileServer(name string, text []byte, options ...bridge.Option) (*Server, error) {
	cfg, err := config.ParseSite(name+".toml", text)
	if err != nil {
		return nil, err
	}
	if cfg.Via != config.ViaBrowser {
		return nil, cfg.ErrorAt("a server made with mcptool sends only through the browser", "Remove via, or serve this file with `tabwire mcp`.", "via")
	}
	tools, err := named.Load(cfg)
	if err != nil {
		return nil, err
	}
	var rules *policy.Policy
	if cfg.Policy != nil {
		if rules, err = policy.Load(cfg.Policy.Mode, cfg.Policy.Sources, nil); err != nil {
			return nil, err
		}
	}
	s, err := serverFor(route.Declaration(name, cfg), cfg, rules, options)
	if err != nil {
		return nil, err
	}
	caller := named.Caller{Caller: answer.Caller{Route: s.route}, Forms: new(submit.Waiting)}
	s.tools.Replace(nil, s.tools.NamedTools(tools, caller, howToSave))
	return s, nil
}
