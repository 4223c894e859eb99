package main

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tabwire/tabwire/bridge"
	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/cli/curl"
	"github.com/tabwire/tabwire/internal/cli/fetch"
	"github.com/tabwire/tabwire/internal/site/sites"
	"github.com/tabwire/tabwire/internal/tools/submit"
)

type fetchFlags struct {
	request curl.Flags
	job     fetch.Job
	submit  fetch.Submit
	site    string
	maxTime time.Duration
	adjust  func(*sites.Site, *http.Request) // may be nil
}

func newFetchCommand() *cobra.Command {
	var f fetchFlags
	cmd := &cobra.Command{
		Use:   "fetch URL",
		Short: "Send one request, and print the answer",
		Long: `Send one request as your signed-in browser, and print the answer. The flags mean
what they mean in curl, and redirects are always followed.

If the site is not paired yet, or the request needs your approval, the command says
so and waits until you answer the card in the browser. If the site refuses the
request or wants you to sign in, the body is still printed and the exit status is 5.`,
		Example: `  tabwire fetch https://shop.example/api/orders --jq '.[].id'
  tabwire fetch https://shop.example/account --markdown
  tabwire fetch https://shop.example/account --submit 2 --data-urlencode 'name=Ann Lee'
  tabwire fetch https://shop.example/api/orders --json '{"item": "tea"}'
  tabwire fetch https://shop.example/upload -F scan=@receipt.pdf
  tabwire fetch https://shop.example/invoice.pdf -o invoice.pdf`,
		Args: takes("URL"),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.define(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.submit.Form, "submit", "", "load the page and send its `FORM`, a number or a CSS selector; the data flags give the fields to change")
	flags.StringVar(&f.submit.Button, "button", "", "with --submit, press the button with this `NAME` or label (the default is the first)")
	return cmd
}

// define adds the flags that fetch shares with curl.
func (f *fetchFlags) define(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&f.request.Method, "request", "X", "", "use `METHOD` (the default is GET, or POST if there is a body)")
	flags.StringArrayVarP(&f.request.Headers, "header", "H", nil, "add a `HEADER`, like \"Accept: text/csv\"; @FILE reads one from each line")
	flags.FuncP("data", "d", "send `DATA` as a form; @FILE reads a file and drops its line breaks, @- reads stdin", f.addData(curl.Text))
	flags.Func("data-binary", "send `DATA` like -d, but keep every byte of a file", f.addData(curl.Binary))
	flags.Func("data-urlencode", "send `NAME=TEXT` like -d, but encode the text; NAME@FILE reads it from a file", f.addData(curl.URLEncoded))
	flags.BoolVarP(&f.request.InQuery, "get", "G", false, "put the data in the URL's query, and send a GET")
	flags.Func("json", "send `JSON` and ask for JSON; @FILE reads a file, @- reads stdin", f.addData(curl.JSON))
	flags.StringArrayVarP(&f.request.Form, "form", "F", nil, "add a multipart `FIELD`: name=text, name=@FILE or name=<FILE")
	flags.StringVarP(&f.job.Output, "output", "o", "", "write the answer to `FILE`, which appears only when it is complete")
	flags.BoolVarP(&f.job.Include, "include", "i", false, "write the status line and headers before the body")
	flags.FuncP("max-time", "m", "give up after `SECONDS`, including any time spent waiting for your approval", func(typed string) (err error) {
		f.maxTime, err = curl.ParseSeconds(typed)
		return err
	})
	addSiteFlag(cmd, &f.site)
	flags.BoolVar(&f.job.NoWait, "no-wait", false, "fail at once if pairing or approval is needed, and leave the card open")
	flags.BoolVar(&f.job.Markdown, "markdown", false, "turn HTML into Markdown, and a PDF into text")
	flags.BoolVar(&f.job.Render, "render", false, "read the page as the browser shows it, after its script has run; the site needs read_page")
	flags.StringVar(&f.job.Select, "select", "", "print only the elements that match a `CSS` selector, as Markdown; with --jq, filter the JSON in them")
	flags.StringVar(&f.job.JQ, "jq", "", "run a jq `FILTER` on the JSON answer")
	cmd.SetFlagErrorFunc(explainCurlFlag)
}

// addData keeps the order of the flags that make up one body.
func (f *fetchFlags) addData(kind curl.DataKind) func(string) error {
	return func(argument string) error {
		f.request.Data = append(f.request.Data, curl.Data{Kind: kind, Argument: argument})
		return nil
	}
}

func (f *fetchFlags) run(cmd *cobra.Command, typedURL string) error {
	if f.job.Markdown && f.job.JQ != "" {
		return usageError(cmd, "--markdown is for HTML and --jq for JSON; give one of them")
	}
	switch submits := cmd.Flags().Changed("submit"); {
	case submits && (f.request.Method != "" || f.request.InQuery):
		return usageError(cmd, "with --submit the form decides the method; leave out -X and -G")
	case submits && f.job.Render:
		return usageError(cmd, "--submit sends the form as the site delivered it; leave out --render")
	case submits:
		f.job.Submit, f.submit.Waiting = &f.submit, submit.WaitingIn(home.Locate(""))
	case f.submit.Button != "":
		return usageError(cmd, "--button needs --submit")
	}
	u, err := curl.ParseURL(typedURL)
	if err != nil {
		return err
	}
	ctx, options := cmd.Context(), waitingOptions(cmd)
	if f.job.NoWait {
		options = append(options, bridge.WithApprovalWait(0))
	}
	if f.maxTime > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, f.maxTime)
		defer cancel()
		options = append(options, bridge.WithHeaderTimeout(f.maxTime))
	}
	set, err := openSites(options...)
	if err != nil {
		return err
	}
	defer set.Close()
	set.HeaderTimeout, set.Warn = f.maxTime, warner(cmd)
	site, err := set.Resolve(f.site, u)
	if err != nil {
		return err
	}
	req, err := curl.NewRequest(ctx, u, f.request, cmd.InOrStdin())
	if err != nil {
		return err
	}
	defer req.Close()
	if f.adjust != nil {
		f.adjust(site, req.Request)
	}
	f.job.Stdout, f.job.Stderr = cmd.OutOrStdout(), cmd.ErrOrStderr()
	return f.job.Run(site, req.Request)
}

func explainCurlFlag(_ *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	if errors.As(err, &unknown) {
		if advice := curl.Advice(unknown.GetSpecifiedName()); advice != "" {
			return fmt.Errorf("%w; %s", err, advice)
		}
	}
	return err
}
