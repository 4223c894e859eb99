package worker

import (
	"context"
	"encoding/gob"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"sync"
	"time"
)

const (
	maxWorkers = 4
	maxIdle    = time.Minute
)

var (
	slots = make(chan struct{}, maxWorkers)

	idle struct {
		sync.Mutex
		processes []*process // the last to finish is last, so that the others can expire
	}
)

// A process is a worker, as its parent sees it.
type process struct {
	cmd     *exec.Cmd
	encoder *gob.Encoder
	decoder *gob.Decoder
	expiry  *time.Timer // set while it is idle
}

// withProcess calls exchange with a worker. An error from exchange means that the worker is lost.
func withProcess(ctx context.Context, limits Limits, exchange func(*process) error) error {
	select {
	case slots <- struct{}{}:
		defer func() { <-slots }()
	case <-ctx.Done():
		return ctx.Err()
	}
	limited, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	defer time.AfterFunc(limits.Preparation+limits.Time, func() { stop(ErrTime) }).Stop()
	for {
		p, wasIdle, err := take()
		if err != nil {
			return err
		}
		cancelKill := context.AfterFunc(limited, func() { _ = p.cmd.Process.Kill() })
		go watchResident(limited, p.cmd.Process.Pid, residentLimit(limits), func() { stop(ErrMemory) })
		err = exchange(p)
		if wasKilled := !cancelKill(); !wasKilled && err == nil {
			p.keepIdle()
			return nil
		}
		switch code := p.end(); {
		case ctx.Err() != nil:
			return ctx.Err()
		case limited.Err() != nil:
			return context.Cause(limited)
		case code == exitTime:
			return ErrTime
		case code == exitMemory:
			return ErrMemory
		case code == exitOutput:
			return ErrOutput
		case !wasIdle: // An idle worker may have been killed while it waited, so another gets a try.
			return fmt.Errorf("its process failed (%s)", p.cmd.ProcessState)
		}
	}
}

func take() (p *process, wasIdle bool, err error) {
	idle.Lock()
	if last := len(idle.processes) - 1; last >= 0 {
		p, idle.processes = idle.processes[last], idle.processes[:last]
		p.expiry.Stop()
	}
	idle.Unlock()
	if p != nil {
		return p, true, nil
	}
	p, err = start()
	return p, false, err
}

func start() (*process, error) {
	program, err := ownProgram()
	if err != nil {
		return nil, err
	}
	cmd := exec.Command(program)
	cmd.Args[0] = "tabwire-worker"
	cmd.Env = []string{workerVariable + "=1", "GOMAXPROCS=2"}
	stdin, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	return &process{cmd: cmd, encoder: gob.NewEncoder(stdin), decoder: gob.NewDecoder(stdout)}, cmd.Start()
}

func ownProgram() (string, error) {
	if runtime.GOOS == "linux" {
		return "/proc/self/exe", nil // This outlasts an upgrade that replaces the file.
	}
	return os.Executable()
}

// keepIdle keeps the process for the next job.
func (p *process) keepIdle() {
	idle.Lock()
	defer idle.Unlock()
	idle.processes = append(idle.processes, p)
	p.expiry = time.AfterFunc(maxIdle, p.expire)
}

func (p *process) expire() {
	idle.Lock()
	i := slices.Index(idle.processes, p)
	if i >= 0 {
		idle.processes = slices.Delete(idle.processes, i, i+1)
	}
	idle.Unlock()
	if i >= 0 {
		p.end()
	}
}

func (p *process) end() (exitCode int) {
	_ = p.cmd.Process.Kill() // It may have exited by itself.
	_ = p.cmd.Wait()
	return p.cmd.ProcessState.ExitCode()
}
