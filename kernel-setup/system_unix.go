//go:build linux || darwin

package main

import (
	"errors"
	"os"
	"os/exec"
	"syscall"
)

var errUnsupportedSystem error

// lock holds file until it is closed or the process ends, and calls waiting if
// another process has it. On a file system without locks it does nothing.
func lock(file *os.File, waiting func()) {
	fd := int(file.Fd())
	if err := syscall.Flock(fd, syscall.LOCK_EX|syscall.LOCK_NB); errors.Is(err, syscall.EWOULDBLOCK) {
		waiting()
		_ = syscall.Flock(fd, syscall.LOCK_EX)
	}
}

// replaceProcess hands the terminal and its signals over to cmd.
func replaceProcess(cmd *exec.Cmd) error {
	if err := os.Chdir(cmd.Dir); err != nil {
		return err
	}
	return syscall.Exec(cmd.Path, cmd.Args, cmd.Environ())
}
