package launch

import (
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	"github.com/tabwire/tabwire/internal/site/redact"
)

const (
	// strayWait ends the wait for a process that the server left behind with its stderr.
	strayWait = time.Second
	// A shell reports death by a signal as this plus the signal's number.
	signalledStatus = 128
)

// Run gives command this process's stdin, stdout and signals, and returns its exit status.
// Its stderr is masked, unless masked is nil. The error says why it could not start.
func Run(command, env []string, masked *redact.Secrets) (status int, err error) {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Env, cmd.Stdin, cmd.Stdout, cmd.Stderr = env, os.Stdin, os.Stdout, os.Stderr
	if masked != nil {
		stderr := masked.Writer(os.Stderr)
		defer func() { _ = stderr.Close() }()
		cmd.Stderr = stderr
	}
	cmd.WaitDelay, cmd.SysProcAttr = strayWait, endWithParent()

	// Linux takes the thread that started a process for its parent.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	signals := make(chan os.Signal, len(forwarded))
	signal.Notify(signals, forwarded...)
	defer close(signals)
	defer signal.Stop(signals)
	if err := cmd.Start(); err != nil {
		return 0, err
	}
	go func() {
		for received := range signals {
			if !cameFromKeyboard(received) {
				_ = cmd.Process.Signal(received)
			}
		}
	}()
	if err := cmd.Wait(); cmd.ProcessState == nil {
		return 0, err
	}
	if wait, ok := cmd.ProcessState.Sys().(syscall.WaitStatus); ok && wait.Signaled() {
		return signalledStatus + int(wait.Signal()), nil
	}
	return cmd.ProcessState.ExitCode(), nil
}
