package ports_test

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"sojourn/engine"
	"sojourn/engine/internal/host"
	"sojourn/engine/internal/ports"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A folder is a model's own folder, and its working folder.
type folder struct {
	*testing.T
	path string
}

func newFolder(t *testing.T) folder { return folder{t, t.TempDir()} }

func (f folder) write(name, text string) string {
	f.Helper()
	path := filepath.Join(f.path, name)
	must(f.T, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func (f folder) read(name string) string {
	f.Helper()
	text, err := os.ReadFile(filepath.Join(f.path, name))
	must(f.T, err)
	return string(text)
}

func (f folder) expect(got, want string) {
	f.Helper()
	if got != want {
		f.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// run gives a process the system's ports A and B. It returns the console, followed by the run's error if it had one.
func (f folder) run(ini, statements string) string {
	f.Helper()
	f.write("model.ini", ini)
	model, err := engine.Load(f.write("model.poosl", `
process class User() ports A, B messages variables X : Object init run()() methods
	show()() new(Console) write(X printString + " ")
	run()() `+statements+`
system ports A, B instances U : User() channels { A, U.A } { B, U.B }`), engine.LoadOptions{})
	must(f.T, err)
	var console strings.Builder
	run, err := model.Start(engine.Options{WorkDir: f.path, Stdout: &console, Stderr: &console})
	must(f.T, err)
	defer time.AfterFunc(time.Minute, run.Interrupt).Stop()
	stop := engine.Running
	for stop == engine.Running {
		stop = run.Advance(10_000)
	}
	must(f.T, run.Close())
	if stop == engine.Failed {
		console.WriteString(run.Report().Error.Message)
	} else if stop != engine.Finished {
		f.Fatalf("the run stopped as %q after %q", stop, &console)
	}
	return console.String()
}

const consoleB = "\n[B]\ntype=Console\n"

func TestFileIn(t *testing.T) {
	f := newFolder(t)
	f.write("in.txt", "line\r\nword x \"a\\tb\"c;defgh")
	f.expect(f.run("[A]\ntype=FileIn\nfilename=in.txt\nread_buffer_size=4"+consoleB, `
		A?atEndOfFile(X); show()();
		abort A?readLine(X | X = "other") with delay 0;
		A?readLine(X); show()(); A?readWord(X); show()(); A?readString(X); show()();
		A?readUntil(X); show()(); A!setReadUntilSeparator(';'); A?readUntil(X); show()();
		A!setReadSize(3); A?readCharacters(X); show()(); A?readCharacters(X); show()();
		A?atEndOfFile(X); show()();
		A?readLine(X); B!write("read past the end")`),
		`false "line" "word" "a\tb" nil "c" Array('d', 'e', 'f') Array('g', 'h') true `)
}

func TestAFaultyLiteralMattersOnlyToReadString(t *testing.T) {
	f := newFolder(t)
	f.write("in.txt", "5\" disk\n6\" disk\n")
	f.expect(f.run("[A]\ntype=FileIn\nfilename=in.txt"+consoleB, `A?readLine(X); show()(); A?readString(X)`),
		`"5\" disk" external port A: the input holds " disk, which is not a valid String literal`)
}

func TestAClosedAdapterAnswersOnlyStatusMessages(t *testing.T) {
	f := newFolder(t)
	f.write("in.txt", "unread\n")
	f.expect(f.run("[A]\ntype=FileIn\nfilename=in.txt\n[B]\ntype=FileOut\nfilename=out.txt", `
		A!close; B!close; A?atEndOfFile(X); show()();
		sel A?readLine(X) or A?readUntil(X) or A!close or B!write("a") les; show()()`), "true ")
}

func TestFileOutAndConsole(t *testing.T) {
	f := newFolder(t)
	f.write("out.txt", "old ")
	f.expect(f.run("; settings\r\n[A]\r\nType = FileOut\r\nfilename = \"out.txt\"\r\nmode=append"+consoleB, `
		A!write("a"); A!writeLine("b"); A!writeString("c"); A!writeCharacters(new(Array) resize(2) putAll('d'));
		B!write("1"); B!writeErrorLine("2"); B!writeErrorString("3"); B!writeLine(4)`),
		"12\n\"3\"external port B: 'writeLine' needs a String, not the Integer 4")
	f.expect(f.read("out.txt"), "old ab\n\"c\"dd")
}

func TestSockets(t *testing.T) {
	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	must(t, err)
	must(t, listener.Close())
	ini := fmt.Sprintf("[A]\ntype=SocketClient\nhostname=localhost\nport_number=%d\n[B]\ntype=SocketServer\nport_number=%[1]d",
		listener.Addr().(*net.TCPAddr).Port)
	f := newFolder(t)
	f.expect(f.run(ini, `
		B?isConnected(X | X); A!writeLine("ping"); B?readLine(X); show()();
		B!write("one two\nincomplete"); B!close; A?isConnected(X | !X);
		A?readWord(X); show()(); A?readLine(X); show()(); A?readLine(X); show()()`),
		`"ping" "one" "two" `)
}

const traced = `
	A!registerResource("cpu", 1.0, false, "name=CPU"); A!registerResource("ram", 64, true, "name=RAM");
	A!registerSignal("z", "gauge", "name=load"); A!registerSignal("a", "gauge", "name=heat");
	A!set("z", 50.0); A!event(0.0, "name=start"); A!claim(0.0, 1.0 / 3.0, "cpu", 0.25, 0.0, "job=1");
	delay 2.5;
	A!set("z", 0.0); A!set("a", 7); A!claim(0.5, currentTime, "ram", 8.0, 16.0, "job=2");
	delay 1`

func TestTrace(t *testing.T) {
	const (
		heading = "TU MILLISECONDS\nO 0\nR 0 1 false; name=CPU\nR 1 64 true; name=RAM\nS 0 ; name=load\nS 1 ; name=heat\n"
		ending  = "F 1 2.5 3.5 7 0 0\nF 1 3.5 3.5 -1 0.0 0.0\nF 0 2.5 3.5 0 0 0\nF 0 3.5 3.5 -1 0.0 0.0\n"
	)
	for setting, want := range map[string]string{
		"tracingEnabled=true": heading + "E 0 0; name=start\nC 0 0 0.333333 0 0.25; job=1\nF 0 0 2.5 50 0 0\nC 1 0.5 2.5 1 16 8; job=2\n" + ending,
		"traceStartAfter=1":   heading + "F 0 1 2.5 50 0 0\nC 0 0.5 2.5 1 16 8; job=2\n" + ending,
		"traceStopSize=30":    "TU MILLISECONDS\nO 0\nR 0 1 false; name=CPU\n",
	} {
		f := newFolder(t)
		f.expect(f.run("[A]\ntype=Trace\nname=chart\ntimeUnit=MILLISECONDS\n"+setting+consoleB, traced), "")
		f.expect(f.read("chart.etf"), want)
	}
}

func TestATraceThatIsOffTakesItsMessagesAndWritesNothing(t *testing.T) {
	f := newFolder(t)
	f.expect(f.run("[A]\ntype=Trace\ntracingEnabled=false"+consoleB, traced+`; B!write("done")`), "done")
	if files, _ := filepath.Glob(filepath.Join(f.path, "*.etf")); len(files) > 0 {
		t.Errorf("it wrote %v", files)
	}
}

func TestAClaimNeedsItsResource(t *testing.T) {
	f := newFolder(t)
	f.expect(f.run("[A]\ntype=Trace"+consoleB, `A!registerResource("Belt", 1.0, false, ""); A!claim(0.0, 1.0, "belt", 1.0, 0.0, "")`),
		`external port A: the resource "belt" is claimed before any registerResource for it; did you mean Belt?`)
}

func TestFaultsInTheINIFile(t *testing.T) {
	for ini, want := range map[string]string{
		"[Outpit]\ntype=Console": ": there is no section [Output] for the system's port of that name; did you mean Outpit?",
		"[Output":                ":1: this section's name has no closing ]",
		"type=Console":           ":1: the key type comes before the first [port]",
		"[Output]\rConsole":      ":2: expected [port] or key=value",
		"[Output]\n[Output]":     ":2: there is already a section [Output], on line 1",
		"[Output]\na=1\nA=2":     ":3: the key A is already set, on line 2",
		"[Output]\ntpye=Console": ":2: port Output: there is no key tpye; did you mean type?",
		"[Output]\ntype=FileOtu": `:2: port Output: type is one of Console, FileIn, FileOut, SocketClient, SocketServer, Trace, not "FileOtu"; did you mean FileOut?`,

		"\n[Output]\ntype=FileOut":                          ":2: port Output: the key filename is missing",
		"[Output]\ntype=FileOut\nfilename=a\nmod=append":    ":4: port Output: a FileOut has no key mod; did you mean mode?",
		"[Output]\ntype=FileOut\nfilename=a\nmode=apend":    `:4: port Output: mode is one of open, append, not "apend"; did you mean append?`,
		"[Output]\ntype=FileOut\nfilename=../a":             ":3: port Output: the model may not write ../a",
		"[Output]\ntype=FileIn\nfilename=a":                 ":3: port Output: cannot read a: there is no file",
		"[Output]\ntype=SocketServer\nport_number=web":      `:3: port Output: port_number is a whole number above 0, not "web"`,
		"[Output]\ntype=SocketServer\nport_number=70000":    ":1: port Output: a port number is from 1 to 65535, not 70000",
		"[Output]\ntype=Trace\ntraceStartAfter=a long time": ":3: port Output: traceStartAfter is a number",
	} {
		f := newFolder(t)
		path := f.write("ports.ini", ini)
		if _, err := ports.Open(path, []string{"Output"}, host.New(host.Options{WorkDir: f.path})); err == nil || !strings.HasPrefix(err.Error(), path+want) {
			t.Errorf("%q: got %v, want %s", ini, err, want)
		}
	}
}

func TestAForeignKeyIsOnlyAWarning(t *testing.T) {
	f := newFolder(t)
	got := f.run("[A]\ntype=Console\ncolour=red"+consoleB, `A!write("ran")`)
	f.expect(got, filepath.Join(f.path, "model.ini")+":3: port A: warning: a Console ignores the key colour; its keys are type\nran")
}
