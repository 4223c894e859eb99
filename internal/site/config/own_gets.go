package config

import (
	"net/http"
	"net/url"

	"github.com/tabwire/tabwire/internal/base/class"
	"github.com/tabwire/tabwire/internal/base/scope"
)

// checkOwnGets refuses a URL that the extension would request by itself, with no card, and that is no read.
// The extension enforces this. Here it lets the error name the line.
func checkOwnGets(k key, site *Site, normal *scope.Scope) *problem {
	page, _ := url.Parse(normal.Page)
	loadsPage := site.InTab
	for i, token := range site.Tokens {
		if token.URL == "" {
			loadsPage = true
		} else if p := checkOwnGet(k.with("tokens", i, "url"), page, token.URL, normal); p != nil {
			return p
		}
	}
	if !loadsPage {
		return nil
	}
	return checkOwnGet(k.with("page"), page, normal.Page, normal)
}

func checkOwnGet(k key, page *url.URL, address string, site *scope.Scope) *problem {
	u, err := url.Parse(address)
	if err != nil || page == nil {
		return nil // It is left to the extension, whose parser accepts more.
	}
	verdict := class.Of(class.Request{Method: http.MethodGet, URL: page.ResolveReference(u)}, site)
	if verdict.Class == class.Read {
		return nil
	}
	return problemAt(k, "tabwire would load this by itself, and a GET of it is %s", verdict.Describe()).
		advise("Name a page that only reads. %s", verdict.ReadAdvice())
}
