package bridge

import (
	"log/slog"
	"time"

	"github.com/tabwire/tabwire/internal/base/home"
	"github.com/tabwire/tabwire/internal/client"
)

// Option changes a default of [New] or [InstallExtension].
type Option func(*options)

type options = client.Options

// WithPort sets the port on 127.0.0.1 where clients and browsers meet. The
// default is TABWIRE_PORT, or else 37149.
func WithPort(port int) Option { return func(o *options) { o.Port = port } }

// WithHome keeps all files under dir. The default is TABWIRE_HOME, or else the
// XDG folders.
func WithHome(dir string) Option { return func(o *options) { o.Home = dir } }

// WithLogger receives the link's events at Debug level. At Warn level it gets
// the "pair_code" that [WithScopeChangeNotice] describes. No URL, header or body is logged.
func WithLogger(logger *slog.Logger) Option { return func(o *options) { o.Logger = logger } }

// WithScopeChangeNotice calls notify with the code of a pairing card that the
// client raised because the site's scope has changed. Requests that both the old
// and the new scope allow still succeed, so no error carries this code. Show it
// to the user. notify must not block.
func WithScopeChangeNotice(notify func(site, pairCode string)) Option {
	return func(o *options) { o.OnScopeChange = notify }
}

// WithHeaderTimeout sets how long the site has to start its answer, once the
// request is sent. The default is 30 seconds, and zero means no limit.
func WithHeaderTimeout(timeout time.Duration) Option {
	return func(o *options) { o.HeaderTimeout = timeout }
}

// WithApprovalWait sets how long a request waits for the user's yes before it
// fails with [CodeApprovalRequired]. The default is 45 seconds, and zero means
// not at all. The card stays open for five minutes either way.
func WithApprovalWait(wait time.Duration) Option { return func(o *options) { o.ApprovalWait = wait } }

// WithFirefox makes [InstallExtension] write the add-on for Firefox.
func WithFirefox() Option { return func(o *options) { o.Firefox = true } }

func applyOptions(opts []Option) (options, error) {
	o := options{HeaderTimeout: 30 * time.Second, ApprovalWait: 45 * time.Second}
	for _, apply := range opts {
		apply(&o)
	}
	if o.Logger == nil {
		o.Logger = slog.New(slog.DiscardHandler)
	}
	var err error
	if o.Port, err = home.Port(o.Port); err != nil {
		return o, &Error{Code: CodeBadConfig, Message: err.Error(), Remedy: "Choose another port, or leave it unset."}
	}
	return o, nil
}
