package failure

import (
	"fmt"
	"strings"
)

// A failure's text is written once, where the cause is known. Code that knows more puts the failure
// inside a new one with these functions, and never searches or cuts what is already written.

// Within says in which part of a larger task err happened, as in "loading the form's page: time ran out".
func Within(task string, err error) *Error {
	e := From(err)
	e.Message = task + ": " + e.Message
	return e
}

// Advise adds a sentence to err's remedy. A nil err stays nil.
func Advise(err error, advice string) error {
	if err == nil {
		return nil
	}
	e := From(err)
	e.Remedy = sentences(e.Remedy, advice)
	return e
}

// WithRemedy gives err the next step that fits the front end which shows it. A warning from [AfterWrite] stays.
func WithRemedy(err error, remedy string) *Error {
	e := From(err)
	e.Remedy = sentences(remedy, e.warning)
	return e
}

// AfterWrite is for an error that came after the site had answered a write. The remedy warns against repeating that, once.
func AfterWrite(err error, method string, status int) *Error {
	e := From(err)
	e.Sent = true
	if e.warning == "" && !e.notActedOn {
		e.warning = fmt.Sprintf("The site had already answered the %s with status %d, so do not repeat it before you have checked whether it took effect.", method, status)
		e.Remedy = sentences(e.Remedy, e.warning)
	}
	return e
}

// NotActedOn marks an error which itself says that the site turned the write away, so [AfterWrite] adds no warning.
func NotActedOn(err error) *Error {
	e := From(err)
	e.Sent, e.notActedOn = true, true
	return e
}

// Masked passes each text of err through mask.
func Masked(err error, mask func(string) string) *Error {
	e := From(err)
	e.Message, e.Remedy = mask(e.Message), mask(e.Remedy)
	return e
}

func sentences(first, second string) string { return strings.TrimSpace(first + " " + second) }
