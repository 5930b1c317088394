package library_test

import (
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func listen(t *testing.T) (listener net.Listener, port int) {
	t.Helper()
	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { listener.Close() })
	return listener, listener.Addr().(*net.TCPAddr).Port
}

func freePort(t *testing.T) int {
	t.Helper()
	listener, port := listen(t)
	must(t, listener.Close())
	return port
}

func TestSocketsTalk(t *testing.T) {
	got := simulate(t, t.TempDir(), fmt.Sprintf(`
process class Both() ports messages variables Server, Client : Socket init run()() methods
	show(Value : Object)() new(Console) write(Value printString + " ")
	run()()
		Client := new(Socket) connectTo("localhost", %[1]d);
		show(Client isConnected)();
		Server := new(Socket) acceptFrom(%[1]d) acceptFrom(%[1]d) writeLine("early");
		Client connectTo("127.0.0.1", %[1]d) write("a b;") writeString("c\n") writeCharacters(new(Array) resize(3) putAll('d'));
		while Client hasLine not do skip od;
		show(Client readLine)();
		Client close;
		while Server isConnected do skip od;
		show(Server hasWord & Server hasCharacter(';') & Server hasString & Server hasCharacters(12))();
		show(Server readWord)(); show(Server readUntil(';'))(); show(Server readString)(); show(Server readCharacters(2))();
		show(Server readLine)(); show(Server readCharacters(2))(); show(Server read(2))()
system instances B : Both() channels`, freePort(t)))
	if want := `false "early" true "a" "b" "c\n" Array('d', 'd') nil nil "d" `; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

const socketUsers = `importlib "SocketProcess.poosl"
process class Asker() ports Net messages variables init run()() methods
	run()() | Line : String |
		Net!Send("ping"); Net?Received(Line); new(Console) write(Line);
		Net?Received(Line); new(Console) write(" " + Line); new(Observer) register halt
process class Answerer() ports Net messages variables init run()() methods
	run()() | Line : String | Net?Received(Line); Net!Send(Line + "!"); Net!Send("bye")
`

func TestSocketProcessesTalk(t *testing.T) {
	got := simulate(t, t.TempDir(), socketUsers+fmt.Sprintf(`system instances
	A : Asker() Client : SocketProcess(HostName := "localhost", PortNumber := %[1]d)
	B : Answerer() Server : SocketProcess(HostName := nil, PortNumber := %[1]d)
channels { A.Net, Client.Port } { B.Net, Server.Port }`, freePort(t)))
	if got != "ping! bye" {
		t.Errorf("got %q", got)
	}
}

func TestSocketProcessReconnects(t *testing.T) {
	listener, port := listen(t)
	go func() {
		for _, visit := range []struct{ awaited, reply string }{{"ping\n", "one\r\n"}, {"", "two\n"}} {
			connection, err := listener.Accept()
			if err != nil {
				return
			}
			// A failure here shows in what the model prints.
			_, _ = io.ReadFull(connection, make([]byte, len(visit.awaited)))
			_, _ = io.WriteString(connection, visit.reply)
			connection.Close()
		}
	}()
	got := simulate(t, t.TempDir(), socketUsers+fmt.Sprintf(`system instances
	A : Asker() Client : SocketProcess(HostName := "localhost", PortNumber := %d)
channels { A.Net, Client.Port }`, port))
	if got != "one two" {
		t.Errorf("got %q", got)
	}
}

// The worker starts before the trace does, and ignores the number of its first claim.
const traceUsers = `importlib "trace.poosl"
process class SetUp() ports Chart messages variables init run()() methods
	run()()
		delay 1;
		Chart!Attribute("Job", true, false, false, false, false); Chart!Context("Work", new(Set) add("Job"));
		%s
process class Worker() ports Chart messages variables init run()() methods
	run()() | Job : Map, ID : Integer |
		Job := new(Map) putAt("Job", "j");
		Chart!FullResource("CPU", 1, "core", "Work", Job);
		Chart!FullClaim("CPU", 0.0, 1.0, "Work", Job);
		Chart!FullClaimStart("CPU", 1.0, "Work", Job); Chart?Claim(ID); Chart!FullClaimStop(ID, 2.0);
		Chart!FullClaim("CPU", 2.0, 3.0, "Work", Job); Chart?Claim(ID);
		Chart!Dependency(1, ID, 0, "Work", Job)
system instances S : SetUp() W : Worker() T : TraceProcess(HostName := "localhost", PortNumber := %v)
channels { S.Chart, W.Chart, T.Trace }`

const traceRecords = "R\t1\t1\tcore\t0\t1\tj\nC\t1\t1\t0.0\t1.0\t0\t1\tj\nC\t2\t1\t1.0\t2.0\t0\t1\tj\nC\t3\t1\t2.0\t3.0\t0\t1\tj\nD\t1\t3\t0\t1\tj\n"

func TestTraceProcessWritesFiles(t *testing.T) {
	folder := t.TempDir()
	simulate(t, folder, fmt.Sprintf(traceUsers, `Chart!WriteConfiguration("c.txt"); Chart!WriteTrace("t.etf")`, "nil"))
	got, err := os.ReadFile(filepath.Join(folder, "t.etf"))
	must(t, err)
	if want := "TraceVersion\tV0.1\nConfigurationID\tc.txt\nConfigurationSource\tc.txt\n" + traceRecords; string(got) != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestTraceProcessStreams(t *testing.T) {
	listener, port := listen(t)
	simulate(t, t.TempDir(), fmt.Sprintf(traceUsers, `Chart!WriteConfiguration; Chart!WriteTrace`, port))
	connection, err := listener.Accept()
	must(t, err)
	defer connection.Close()
	got, err := io.ReadAll(connection)
	must(t, err)
	want := "Context\t1\tWork\t1\n\nTraceVersion\tV0.1\nConfigurationID\tconfiguration.txt\nConfigurationSource\tconfiguration.txt\n\n" +
		strings.ReplaceAll(traceRecords, "\n", "\n\n")
	if !strings.HasSuffix(string(got), want) {
		t.Errorf("got\n%s\nwant it to end in\n%s", got, want)
	}
}
