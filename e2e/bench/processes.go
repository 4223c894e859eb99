package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/tabwire/tabwire/e2e/internal/rig"
)

func readProc(pid int, file string) string {
	data, _ := os.ReadFile(fmt.Sprintf("/proc/%d/%s", pid, file)) // The process may have ended.
	return string(data)
}

// statField counts from 1, as proc(5) does.
func statField(pid, field int) float64 {
	stat := readProc(pid, "stat")
	fields := strings.Fields(stat[strings.LastIndex(stat, ")")+1:])
	if len(fields) < field-2 {
		return 0
	}
	value, _ := strconv.ParseFloat(fields[field-3], 64)
	return value
}

// resident is in MB.
func resident(pid int) float64 { return statField(pid, 24) * float64(os.Getpagesize()) / 1e6 }

// unshared is the resident memory that no file backs, in MB.
func unshared(pid int) float64 {
	var size, residentPages, filePages float64
	_, _ = fmt.Sscan(readProc(pid, "statm"), &size, &residentPages, &filePages)
	return (residentPages - filePages) * float64(os.Getpagesize()) / 1e6
}

func cpuSeconds(pid int) float64 { return (statField(pid, 14) + statField(pid, 15)) / 100 }

// watchMemory samples the processes until stop, which returns the peak of each.
func watchMemory(pids []int) (stop func() []float64) {
	stopping, result := make(chan struct{}), make(chan []float64)
	go func() {
		peaks := make([]float64, len(pids))
		for {
			for i, pid := range pids {
				peaks[i] = max(peaks[i], resident(pid))
			}
			select {
			case <-time.After(20 * time.Millisecond):
			case <-stopping:
				result <- peaks
				return
			}
		}
	}()
	return func() []float64 {
		close(stopping)
		return <-result
	}
}

// browserProcesses names each of the browser's processes by its role.
func browserProcesses(browser *rig.Browser) map[int]string {
	roles := map[int]string{}
	folders, _ := filepath.Glob("/proc/[0-9]*")
	for _, folder := range folders {
		pid, _ := strconv.Atoi(filepath.Base(folder))
		if int(statField(pid, 5)) != browser.PID() {
			continue
		}
		switch command := readProc(pid, "cmdline"); {
		case strings.Contains(command, "--extension-process"):
			roles[pid] = "extension"
		case strings.Contains(command, "NetworkService"):
			roles[pid] = "network"
		case strings.Contains(command, "--type=renderer"):
			roles[pid] = "page"
		default:
			roles[pid] = "browser"
		}
	}
	return roles
}

func (b *bench) extensionPID() int {
	for pid, role := range browserProcesses(b.browser) {
		if role == "extension" {
			return pid
		}
	}
	b.t.Fatalf("the extension has no process")
	return 0
}

func (b *bench) cpuByProcess(browser *rig.Browser) map[string]float64 {
	seconds := map[string]float64{"host": cpuSeconds(b.host.PID()), "client and site": cpuSeconds(os.Getpid())}
	for pid, role := range browserProcesses(browser) {
		seconds[role] += cpuSeconds(pid)
	}
	return seconds
}
