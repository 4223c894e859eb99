package main

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tabwire/tabwire/internal/cli/curl"
	"github.com/tabwire/tabwire/internal/output/terminal"
	"github.com/tabwire/tabwire/internal/site/sites"
)

type curlFlags struct {
	fetchFlags
	urls, cookies []string
	head, globOff bool
}

func newCurlCommand() *cobra.Command {
	var f curlFlags
	cmd := &cobra.Command{
		Use:   "curl ARGS...",
		Short: `Send a request that you copied with the browser's "Copy as cURL"`,
		Long: `Type "tabwire", a space, and paste what "Copy as cURL" in Chromium or Firefox gave you.
The request is then sent as by "tabwire fetch".

The cookies and the browser's own headers are left out, since the browser adds its
current ones. If the request holds a token, you are told how to declare it instead.`,
		Example: `  tabwire curl 'https://shop.example/api/orders' -H 'accept: application/json' -b 'session=1'
  tabwire curl 'https://shop.example/api/search' --data-raw '{"text":"tea"}' --jq '.[].id'`,
		RunE: f.runPasted,
	}
	f.define(cmd)
	flags := cmd.Flags()
	flags.StringArrayVar(&f.urls, "url", nil, "send to `URL`, which can also be given as the argument")
	flags.Func("data-raw", "send `DATA` like -d, even if it starts with @", f.addData(curl.Raw))
	flags.BoolVarP(&f.head, "head", "I", false, "send a HEAD, and write the status line and headers")
	flags.BoolVarP(&f.globOff, "globoff", "g", false, "keep a backslash before a bracket or a brace in the URL")
	flags.StringArrayVarP(&f.cookies, "cookie", "b", nil, "ignore `COOKIES`, since the browser adds its own")
	flags.Bool("compressed", false, "do nothing, since answers are always decompressed")
	flags.BoolP("insecure", "k", false, "do nothing, since the browser judges the site's certificate")
	flags.BoolP("location", "L", false, "do nothing, since redirects are always followed")
	flags.BoolP("silent", "s", false, "do nothing, since stdout only ever has the answer")
	flags.BoolP("show-error", "S", false, "do nothing, since failures are always shown")
	return cmd
}

func (f *curlFlags) runPasted(cmd *cobra.Command, args []string) error {
	urls := slices.Concat(args, f.urls)
	if len(urls) > 1 && strings.TrimSuffix(urls[0], ".exe") == "curl" { // It was pasted after "tabwire curl".
		urls = urls[1:]
	}
	if len(urls) > 0 && strings.HasPrefix(urls[0], "^") {
		return usageError(cmd, `this was copied for the cmd shell of Windows; use the browser's "Copy as cURL" for bash or POSIX`)
	}
	if err := takes("URL")(cmd, urls); err != nil {
		return usageError(cmd, "%v", err)
	}
	if !f.globOff {
		urls[0] = curl.Unglob(urls[0])
	}
	if f.head {
		f.request.Method, f.job.Include = cmp.Or(f.request.Method, http.MethodHead), true
	}
	f.request.MendText()
	f.adjust = func(site *sites.Site, req *http.Request) {
		for _, line := range f.cookies {
			req.Header.Add("Cookie", line)
		}
		dropped := curl.DropBrowserHeaders(req)
		if line := curl.DescribeDropped(dropped); line != "" {
			terminal.Say(cmd.ErrOrStderr(), "%s", line)
		}
		for _, warning := range curl.Warnings(req, dropped, site.Config) {
			terminal.Say(cmd.ErrOrStderr(), "tabwire: warning: %s", warning)
		}
	}
	return f.run(cmd, urls[0])
}
