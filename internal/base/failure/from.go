package failure

import (
	"context"
	"errors"
	"io/fs"
	"net"
	"slices"
	"syscall"
)

// A Describer is an error of another type that knows its own code and remedy.
type Describer interface {
	error
	Describe() *Error
}

// From returns a copy of the failure that err holds or stands for.
func From(err error) *Error {
	if known := recognize(err); known != nil {
		return known
	}
	return &Error{Code: CodeInternal, Message: err.Error(), Remedy: "Run `tabwire doctor` to look for the cause.", Err: err}
}

// FromNetwork is like [From], for an error that came from talking to a site.
// It does not keep a network error as the cause, because that may quote the
// site's answer, and the answer may hold a secret.
func FromNetwork(err error) *Error {
	if known := recognize(err); known != nil {
		return known
	}
	if cause, is := errors.AsType[net.Error](err); is && cause.Timeout() {
		return From(context.DeadlineExceeded)
	}
	return New(CodeNetwork, err.Error(), "Check the URL and your connection, then try again.")
}

// Wrap is [From] for a function's result, which may be nil.
func Wrap(err error) error {
	if err == nil {
		return nil
	}
	return From(err)
}

func recognize(err error) *Error {
	if known, is := errors.AsType[*Error](err); is {
		return new(*known)
	}
	if s, is := errors.AsType[*sentinel](err); is {
		return &Error{Code: s.code, Message: err.Error(), Remedy: s.remedy, Err: err}
	}
	if describer, is := errors.AsType[Describer](err); is {
		return describer.Describe()
	}
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return &Error{Code: CodeTimeout, Message: "time ran out", Remedy: "Try again, or allow more time.", Err: context.DeadlineExceeded}
	case errors.Is(err, context.Canceled):
		return &Error{Code: CodeCanceled, Message: "interrupted", Remedy: "Try again if you still need it.", Err: context.Canceled}
	case errors.As(err, new(*fs.PathError)):
		return fromFile(err)
	}
	return nil
}

// These mean that the path itself is wrong, and not that the disk failed.
var pathMistakes = []error{fs.ErrPermission, fs.ErrNotExist, fs.ErrExist, syscall.ENOTDIR, syscall.EISDIR, syscall.EROFS}

func fromFile(err error) *Error {
	if slices.ContainsFunc(pathMistakes, func(mistake error) bool { return errors.Is(err, mistake) }) {
		remedy := "Check that you can read and write that path. If it is one of tabwire's own, you can set TABWIRE_HOME to another folder."
		return &Error{Code: CodeBadConfig, Message: err.Error(), Remedy: remedy, Err: err}
	}
	return &Error{Code: CodeInternal, Message: err.Error(), Remedy: "Check that path, and the free space on its disk.", Err: err}
}

// Sentinel returns an error to compare with [errors.Is], which [From] gives this code and remedy.
func Sentinel(code, message, remedy string) error { return &sentinel{code, message, remedy} }

type sentinel struct{ code, message, remedy string }

func (s *sentinel) Error() string { return s.message }
