//go:build !linux && !darwin

package main

import (
	"errors"
	"os"
	"os/exec"
)

var errUnsupportedSystem = errors.New("the Go kernel needs Linux or macOS. " +
	"On Windows, run this inside WSL (docs/install.md) or use the Docker image (docs/workshop.md)")

func lock(*os.File, func()) {}

func replaceProcess(*exec.Cmd) error { return errUnsupportedSystem }
