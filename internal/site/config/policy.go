package config

import (
	"cmp"
	"net/url"
	"path/filepath"
	"strings"
)

func (f *file) checkPolicy(k key, policy *Policy) *problem {
	if policy == nil {
		return nil
	}
	if len(policy.Sources) == 0 {
		return problemAt(k.with("sources"), "a policy needs at least one source").advise(`Add a line like sources = ["policy.rego"], or remove the policy.`)
	}
	for i, source := range policy.Sources {
		if strings.TrimSpace(source) == "" {
			return problemAt(k.with("sources", i), "a source is a file, a folder or a URL, and this one is empty")
		}
		var p *problem
		if policy.Sources[i], p = f.policySource(k.with("sources", i), source); p != nil {
			return p
		}
	}
	policy.Mode = cmp.Or(policy.Mode, "all")
	return checkChoice(k.with("mode"), policy.Mode, "all", "any")
}

// policySource returns a source as an absolute path, or as the URL of an OPA server.
func (f *file) policySource(k key, typed string) (string, *problem) {
	scheme, rest, isURL := strings.Cut(typed, "://")
	if !isURL {
		return f.resolve(typed), nil
	}
	if !strings.EqualFold(scheme, "file") {
		return typed, checkURL(k, typed)
	}
	path, err := url.PathUnescape(rest)
	if err != nil || path == "" {
		return "", problemAt(k, "this is not a file URL, like file:///etc/tabwire/policy.rego").advise("A plain path will do.")
	}
	if local, found := strings.CutPrefix(path, "localhost/"); found {
		path = "/" + local
	}
	if drive := strings.TrimPrefix(path, "/"); filepath.VolumeName(drive) != "" {
		path = drive // file:///C:/policy.rego
	}
	return f.resolve(filepath.FromSlash(path)), nil
}
