//go:build linux || darwin

package main

import (
	"io"
	"os"
	"path/filepath"
	"testing"
)

const emptyProgram = "package main\nfunc main() {}\n"

func TestFindPythonExplainsEachThatWillNotDo(t *testing.T) {
	bin := pathWithOnlyGo(t, emptySetup(t, "lab"))
	_, err := findPython()
	wantText(t, err, "no python3 on PATH")

	writeScript(t, filepath.Join(bin, "python3"), "echo Python 3.9.18")
	writeScript(t, filepath.Join(bin, "python"), "echo Python 2.7.18 >&2")
	writeScript(t, filepath.Join(bin, "python3.13"), "exit 127")
	writeScript(t, filepath.Join(bin, "python3.12"), `[ "$1" = --version ] && echo Python 3.12.1`)
	_, err = findPython()
	wantText(t, err, "python3 is Python 3.9, which is too old", "python is Python 2.7",
		"python3.13 does not run", "python3.12 lacks the venv")
	wantText(t, run(options{install: true}, io.Discard), "JupyterLab", "3.10 or later", "python3-venv")

	writeScript(t, filepath.Join(bin, "python3.10"), "echo Python 3.10.0")
	if got := must(findPython()); got != filepath.Join(bin, "python3.10") {
		t.Errorf("chose %s", got)
	}
}

func TestJupyterCountsAsInstalledOnlyOncePipHasFinished(t *testing.T) {
	s := emptySetup(t, awkward)
	writeScript(t, filepath.Join(pathWithOnlyGo(t, s), "python3"), "echo Python 3.12.1")
	writeScript(t, s.home.Python(), `[ "$3" != pip ] || { echo "connection lost" >&2; exit 1; }`)
	wantText(t, s.installJupyter(), "connection lost")
	wantText(t, s.checkJupyter(), "not installed")

	writeScript(t, s.home.Python(), `[ "$3" != pip ] || echo "$@" >"$0.args"`)
	succeed(t, s.installJupyter())
	succeed(t, s.checkJupyter())
	wantText(t, string(must(os.ReadFile(s.home.Python()+".args"))), pythonPackages...)

	succeed(t, s.record("jupyter", "jupyterlab==4.0.0"))
	wantText(t, s.checkJupyter(), "has jupyterlab==4.0.0")
}

func TestAToolIsDownloadedOnceForEachPin(t *testing.T) {
	s := emptySetup(t, awkward)
	tool := goTool{"tool", "example.org/tool", "v1.2.3"}
	steps := []step{s.toolStep(tool)}
	useEmptyModuleCache(t)
	wantText(t, install(io.Discard, steps), tool.String(), "GOPROXY=off", "run this again")

	serveModule(t, tool, emptyProgram)
	succeed(t, install(io.Discard, steps))
	t.Setenv("GOPROXY", "off")
	useEmptyModuleCache(t)
	succeed(t, install(io.Discard, steps))

	wantText(t, s.checkTool(goTool{tool.name, tool.pkg, "v1.3.0"}), "is v1.2.3", "wants v1.3.0")
	s.goEnv.GOVERSION = "go1.99.0"
	wantText(t, s.checkTool(tool), "cannot read the code of go1.99.0")
}

// standInKernel makes the probe pass unless the installed gonb mentions "hides panics".
func standInKernel(t *testing.T, s *setup) {
	t.Helper()
	writeScript(t, s.home.Tool(goimports.name), "")
	writeScript(t, s.home.Tool(gopls.name), "")
	writeScript(t, s.home.Python(), `usage=$("$HLBLAB_HOME/bin/gonb" 2>&1)
case $usage in *"hides panics"*) echo "$usage"; exit 1; esac`)
}

func TestWhichGoNBIsInstalled(t *testing.T) {
	for _, test := range []struct{ name, onPath, passedOver string }{
		{"a good one on PATH", "echo -go_work from PATH", ""},
		{"none on PATH", "", "no gonb on PATH"},
		{"one without -go_work", "echo -install", "older than v0.11.4"},
		{"one that hides panics", "echo -go_work hides panics", "hides panics"},
	} {
		t.Run(test.name, func(t *testing.T) {
			s := emptySetup(t, awkward)
			useEmptyModuleCache(t)
			standInKernel(t, s)
			if bin := pathWithOnlyGo(t, s); test.onPath != "" {
				writeScript(t, filepath.Join(bin, gonb.name), test.onPath)
			}
			origin := "from PATH"
			if test.passedOver != "" {
				wantText(t, s.installGoNB(), test.passedOver, gonb.String(), "GOPROXY=off")
				if s.goNBAccepted() || s.home.Check() == nil {
					t.Fatal("a GoNB that was passed over stayed installed")
				}
				origin = "from the proxy"
				serveModule(t, gonb, `package main; func main() { println("-go_work from the proxy") }`)
			}
			succeed(t, s.installGoNB())
			wantText(t, string(must(os.ReadFile(s.home.Tool(gonb.name)))), origin)
			if !s.goNBAccepted() {
				t.Error("the next run would install GoNB again")
			}
		})
	}
}

func TestAModuleThatCannotBeHadIsNamed(t *testing.T) {
	s := emptySetup(t, "lab")
	useEmptyModuleCache(t)
	wantText(t, s.downloadModules(), "@v", "GOPROXY=off")
}
