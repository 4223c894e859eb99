package proxy

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/tabwire/tabwire/internal/base/scope"
	"github.com/tabwire/tabwire/internal/site/config"
)

const (
	// The key goes when the process ends, so this only has to outlast a server that runs for months.
	certificateLifetime = 365 * 24 * time.Hour
	keptCertificates    = 256
	// noName is a domain that can never exist (RFC 2606). An empty list of permitted names would permit all.
	noName = "invalid"
)

// An authority signs certificates for one run of the proxy. Its key is never written anywhere.
type authority struct {
	key, hostKey *ecdsa.PrivateKey
	root         *x509.Certificate

	mu     sync.Mutex
	issued map[string]*tls.Certificate
}

func newAuthority(domains []string) (a *authority, err error) {
	a = &authority{issued: map[string]*tls.Certificate{}}
	for _, key := range []**ecdsa.PrivateKey{&a.key, &a.hostKey} {
		if *key, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader); err != nil {
			return nil, err
		}
	}
	// OpenSSL finds an authority by its name, so two that are trusted at once need different names.
	root := &x509.Certificate{
		Subject:   pkix.Name{CommonName: "tabwire exec " + rand.Text()},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(certificateLifetime),
		IsCA: true, BasicConstraintsValid: true, MaxPathLenZero: true,
		KeyUsage: x509.KeyUsageCertSign, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	}
	if err := limitNames(root, domains); err != nil {
		return nil, err
	}
	der, err := x509.CreateCertificate(rand.Reader, root, root, a.key.Public(), a.key)
	if err != nil {
		return nil, err
	}
	a.root, err = x509.ParseCertificate(der)
	return a, err
}

// limitNames makes a client refuse whatever the authority signs for a host outside domains.
func limitNames(root *x509.Certificate, domains []string) error {
	root.PermittedDNSDomainsCritical = true
	for _, entry := range domains {
		if entry == config.AnyPublicName {
			continue
		}
		domain, err := scope.ParseDomain(entry)
		if err != nil {
			return err
		}
		if ip := parseIP(strings.Trim(domain.Host, "[]")); ip != nil {
			root.PermittedIPRanges = append(root.PermittedIPRanges, &net.IPNet{IP: ip, Mask: net.CIDRMask(8*len(ip), 8*len(ip))})
		} else {
			root.PermittedDNSDomains = append(root.PermittedDNSDomains, domain.Host)
		}
	}
	if slices.Contains(domains, config.AnyPublicName) {
		root.PermittedDNSDomains = nil
	} else if root.PermittedDNSDomains == nil {
		root.PermittedDNSDomains = []string{noName}
	}
	if root.PermittedIPRanges == nil {
		for _, size := range []int{net.IPv4len, net.IPv6len} {
			root.ExcludedIPRanges = append(root.ExcludedIPRanges, &net.IPNet{IP: make(net.IP, size), Mask: make(net.IPMask, size)})
		}
	}
	return nil
}

// parseIP gives an IPv4 address in four bytes, as a certificate holds it.
func parseIP(host string) net.IP {
	ip := net.ParseIP(host)
	if short := ip.To4(); short != nil {
		return short
	}
	return ip
}

func (a *authority) pem() []byte { return encodeCertificate(a.root.Raw) }

func encodeCertificate(der []byte) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})
}

// certificateFor takes a host name, or an IP address without brackets.
func (a *authority) certificateFor(host string) (*tls.Certificate, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if certificate := a.issued[host]; certificate != nil {
		return certificate, nil
	}
	leaf := &x509.Certificate{
		Subject:   pkix.Name{Organization: []string{"tabwire exec"}},
		NotBefore: a.root.NotBefore, NotAfter: a.root.NotAfter,
		BasicConstraintsValid: true, KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: a.root.ExtKeyUsage,
	}
	if ip := parseIP(host); ip != nil {
		leaf.IPAddresses = []net.IP{ip}
	} else {
		leaf.DNSNames = []string{host}
	}
	der, err := x509.CreateCertificate(rand.Reader, leaf, a.root, a.hostKey.Public(), a.key)
	if err != nil {
		return nil, err
	}
	if len(a.issued) >= keptCertificates {
		clear(a.issued)
	}
	a.issued[host] = &tls.Certificate{Certificate: [][]byte{der}, PrivateKey: a.hostKey}
	return a.issued[host], nil
}
