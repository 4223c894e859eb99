package proxy

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tabwire/tabwire/internal/base/failure"
	"github.com/tabwire/tabwire/internal/site/config"
)

// Environment returns the variables that make a program use the proxy. It writes the
// files of certificates that they name, and warns if NO_PROXY takes a site around the proxy.
func (p *Proxy) Environment() ([]string, error) {
	env, err := p.trustVariables()
	if err != nil {
		return nil, err
	}
	// Programs disagree on which case they read.
	setBoth := func(name, value string) { env = append(env, name+"="+value, strings.ToLower(name)+"="+value) }
	for _, name := range []string{"HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY"} {
		setBoth(name, "http://tabwire:"+p.password+"@"+p.address)
	}
	if exceptions := noProxyEntries(); len(exceptions) > 0 {
		setBoth("NO_PROXY", strings.Join(exceptions, ","))
		p.warnOfExceptions(exceptions)
	}
	return append(env, "NODE_USE_ENV_PROXY=1", "TABWIRE_URL="+p.prefix()), nil
}

// trustVariables adds the authority to what each variable's readers trust already.
func (p *Proxy) trustVariables() (env []string, err error) {
	const extra = "NODE_EXTRA_CA_CERTS" // It adds to the usual roots, where the others replace them.
	written := map[string]string{}      // by the file of the roots
	for _, name := range []string{"SSL_CERT_FILE", "REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "GIT_SSL_CAINFO", extra} {
		source := os.Getenv(name)
		if name != extra {
			source = cmp.Or(source, os.Getenv("SSL_CERT_FILE"), systemRoots)
		}
		if written[source] == "" {
			roots, err := readRoots(source)
			if err != nil {
				return nil, failure.New(failure.CodeBadConfig, fmt.Sprintf("the certificates that %s names cannot be read: %v", name, err), "Correct or unset that variable.")
			}
			written[source] = filepath.Join(p.trustDir, strings.ToLower(name)+".pem")
			if err := os.WriteFile(written[source], slices.Concat(p.authority.pem(), roots), 0o600); err != nil {
				return nil, err
			}
		}
		env = append(env, name+"="+written[source])
	}
	return env, nil
}

func noProxyEntries() (entries []string) {
	for entry := range strings.FieldsSeq(strings.ReplaceAll(os.Getenv("NO_PROXY")+" "+os.Getenv("no_proxy"), ",", " ")) {
		if !slices.Contains(entries, entry) {
			entries = append(entries, entry)
		}
	}
	return entries
}

func (p *Proxy) warnOfExceptions(entries []string) {
	for _, site := range p.sites {
		for _, entry := range entries {
			if slices.ContainsFunc(site.Domains, func(domain string) bool { return excepts(entry, domain) }) {
				p.notices.say(fmt.Sprintf("tabwire: warning: NO_PROXY has %q, so the program will reach %s without tabwire. Remove that entry, or use TABWIRE_URL.", entry, site.Name))
				break
			}
		}
	}
}

// excepts reports whether common clients take an entry of NO_PROXY to cover a site's domain.
func excepts(entry, domain string) bool {
	if entry == "*" || domain == config.AnyPublicName {
		return entry == "*"
	}
	site := url.URL{Host: domain}
	if network, err := netip.ParsePrefix(entry); err == nil {
		addr, err := netip.ParseAddr(site.Hostname())
		return err == nil && network.Contains(addr)
	}
	if host, port, err := net.SplitHostPort(entry); err == nil {
		if site.Port() != "" && site.Port() != port {
			return false
		}
		entry = host
	}
	return strings.HasSuffix("."+site.Hostname(), "."+strings.ToLower(strings.Trim(entry, "*.[]")))
}
