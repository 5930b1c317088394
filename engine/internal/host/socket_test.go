package host

import (
	"bytes"
	"errors"
	"io"
	"net"
	"slices"
	"testing"
	"time"
)

// freePort returns a port on loopback that this test has just owned.
func freePort(t *testing.T) int64 {
	t.Helper()
	listener, err := net.Listen("tcp4", loopback+":0")
	must(t, err)
	defer listener.Close()
	return int64(listener.Addr().(*net.TCPAddr).Port)
}

// await sleeps as the scheduler does, so it also tests that every change is announced.
func await(t *testing.T, h *Host, what string, holds func() bool) {
	t.Helper()
	for h.Arrived(); !holds(); {
		if h.Wait(20 * time.Second); !h.Arrived() {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}

func connectedPair(t *testing.T, h *Host) (server, client *Socket) {
	t.Helper()
	port := freePort(t)
	server, err := h.Listen(port)
	must(t, err)
	client, err = h.Dial("LocalHost", port)
	must(t, err)
	await(t, h, "the server is connected", server.Connected)
	return server, client
}

func TestInputOutlivesItsPeer(t *testing.T) {
	h := New(Options{})
	server, client := connectedPair(t, h)
	_, err := io.WriteString(client, "one\r\ntwo\nrest")
	must(t, errors.Join(err, client.Close()))
	await(t, h, "the connection ends", server.Ended)
	if got := takeAll(t, &server.Reader, server.Line); !slices.Equal(got, []string{"one", "two"}) {
		t.Errorf("read %q", got)
	}
	if rest, _ := server.UpTo(10).Text(); string(rest) != "rest" || server.Connected() {
		t.Errorf("the rest is %q, connected: %v", rest, server.Connected())
	}
	must(t, h.Close())
}

func TestAClientKeepsTryingUntilItsServerIsThere(t *testing.T) {
	h, port := New(Options{}), freePort(t)
	client, err := h.KeepDialling(loopback, port)
	must(t, err)
	if h.Wait(2 * redialPause); client.Connected() || client.Ended() {
		t.Fatal("the client did not wait")
	}
	_, err = h.Listen(port)
	must(t, err)
	await(t, h, "the client is connected", client.Connected)
	must(t, h.Close())
}

func TestDialGivesUpAtOnce(t *testing.T) {
	_, err := New(Options{}).Dial("localhost", freePort(t))
	if _, ok := errors.AsType[*UnreachableError](err); !ok {
		t.Errorf("got %v", err)
	}
}

func TestCloseEndsSocketsThatStillWait(t *testing.T) {
	h, port := New(Options{}), freePort(t)
	server, err := h.Listen(port)
	must(t, err)
	_, err = h.Listen(port)
	wantError(t, err, "cannot listen on port")
	must(t, server.Close())
	server, err = h.Listen(port)
	must(t, err)
	client, err := h.KeepDialling(loopback, freePort(t))
	must(t, errors.Join(err, h.Close()))
	if !server.Ended() || !client.Ended() {
		t.Error("a socket outlived its host")
	}
}

func TestASlowReaderHoldsTheWriterBackAndLosesNothing(t *testing.T) {
	h := New(Options{})
	server, client := connectedPair(t, h)
	block := bytes.Repeat([]byte("0123456789abcdef"), inboxSize/16)
	const blocks = 24
	for range blocks {
		_, err := client.Write(block)
		must(t, err)
	}
	_, err := client.Write(make([]byte, MaxBuffered+1))
	wantError(t, err, "limit of 64 MiB")
	for i := range blocks {
		server.mutex.Lock()
		held := len(server.inbox)
		server.mutex.Unlock()
		if held >= inboxSize+chunkSize {
			t.Fatalf("the inbox holds %d bytes", held)
		}
		await(t, h, "a block has come", func() bool { return server.has(len(block)) })
		item := server.UpTo(len(block))
		if !bytes.Equal(item.text, block) {
			t.Fatalf("block %d changed on its way", i)
		}
		server.Take(item)
	}
	await(t, h, "the writer may go on", func() bool { return !client.Congested() })
	must(t, h.Close())
}

// These tests only ask for the decision. Nothing is dialled.
func TestOnlyLoopbackIsAllowedByDefault(t *testing.T) {
	h := New(Options{})
	for name, want := range map[string]string{"localhost": "127.0.0.1:80", "127.8.0.1": "127.8.0.1:80", "::1": "[::1]:80"} {
		if got, err := h.permitAddress(name, 80); err != nil || got != want {
			t.Errorf("%s gives %q, %v", name, got, err)
		}
	}
	for _, name := range []string{"192.0.2.1", "0.0.0.0", "peer.invalid", "localhost.invalid", "127.0.0.1.invalid"} {
		_, err := h.permitAddress(name, 80)
		wantError(t, err, name, "--allow-network")
	}
	_, err := h.permitAddress("localhost", 70000)
	wantError(t, err, "from 1 to 65535")
	if got := h.listenAddress(80); got != "127.0.0.1:80" {
		t.Errorf("a server listens on %q", got)
	}
}

func TestTheNetworkCanBeAllowed(t *testing.T) {
	asked := 0
	for _, h := range []*Host{New(Options{AllowNetwork: true}), New(Options{Ask: func(string) bool { asked++; return true }})} {
		for range 2 {
			if got, err := h.permitAddress("peer.invalid", 80); err != nil || got != "peer.invalid:80" {
				t.Errorf("got %q, %v", got, err)
			}
		}
		if got := h.listenAddress(80); got != ":80" {
			t.Errorf("a server listens on %q", got)
		}
	}
	if asked != 1 {
		t.Errorf("asked %d times", asked)
	}
}
