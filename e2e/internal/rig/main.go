package rig

import (
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"sync"
	"syscall"
	"testing"
)

// Main is the TestMain of a package that runs the binary or shares browsers.
func Main(m *testing.M) {
	status := m.Run()
	stopShared()
	removePrepared()
	os.Exit(status)
}

// Program is the main function of a soak test or benchmark. It gives run a T
// that logs to stderr, cleans up even on an interrupt, and exits: with 1 if
// Fatalf was called, which any goroutine may do.
func Program(run func(T)) {
	p := &program{stop: make(chan os.Signal, 1)}
	signal.Notify(p.stop, os.Interrupt, syscall.SIGTERM)
	select {
	case <-inGoroutine(func() { run(p) }):
	case <-p.stop:
		p.fail()
	}
	p.mu.Lock()
	cleanups := p.cleanups
	p.mu.Unlock()
	runCleanups(cleanups)
	removePrepared()
	if p.Failed() {
		os.Exit(1)
	}
	os.Exit(0)
}

func runCleanups(cleanups []func()) {
	for _, cleanup := range slices.Backward(cleanups) {
		<-inGoroutine(cleanup)
	}
}

// inGoroutine gives act a goroutine of its own, for Fatalf to end.
func inGoroutine(act func()) <-chan struct{} {
	done := make(chan struct{})
	go func() {
		defer close(done)
		act()
	}()
	return done
}

type program struct {
	stop chan os.Signal

	mu       sync.Mutex
	failed   bool
	cleanups []func()
}

func (*program) Name() string { return "" }

func (*program) Helper() {}

func (*program) Logf(format string, args ...any) { fmt.Fprintf(os.Stderr, format+"\n", args...) }

func (p *program) Fatalf(format string, args ...any) {
	p.Logf(format, args...)
	p.fail()
	select {
	case p.stop <- os.Interrupt:
	default:
	}
	runtime.Goexit()
}

func (p *program) fail() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.failed = true
}

func (p *program) Failed() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.failed
}

func (p *program) Cleanup(cleanup func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.cleanups = append(p.cleanups, cleanup)
}
