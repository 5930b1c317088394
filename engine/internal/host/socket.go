package host

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
	"time"
)

const (
	inboxSize = 1 << 20 // input beyond this waits in the operating system until the model reads on
	// lingerTime is how long a closed socket waits for its peer to take the last output.
	lingerTime = 2 * time.Second
)

// A Socket is a TCP connection to one peer, or the wait for one.
type Socket struct {
	Reader
	host   *Host
	cancel func() // tells the goroutines that the socket is closed

	mutex          sync.Mutex
	state          socketState
	inbox, outbox  []byte
	broken         bool // output no longer reaches the peer
	drained, toSay chan struct{}
}

type socketState uint8

const (
	connecting socketState = iota
	connected
	ended // no more input will come
)

// start makes a socket that gets its connection in the background.
// If the socket is closed first, establish must return soon after its context ends.
func (h *Host) start(state socketState, establish func(context.Context) (net.Conn, error)) *Socket {
	closed, cancel := context.WithCancel(context.Background())
	s := &Socket{host: h, cancel: cancel, state: state, drained: make(chan struct{}, 1), toSay: make(chan struct{}, 1)}
	s.supply = s.collect
	h.open = append(h.open, s)
	h.background.Go(func() {
		connection, err := establish(closed)
		if err != nil {
			s.enter(ended)
			return
		}
		s.enter(connected)
		h.background.Go(func() { s.send(closed, connection) })
		s.receive(closed, connection)
	})
	return s
}

// enter announces under the lock, so that whoever sees the new state also finds that something has arrived.
func (s *Socket) enter(state socketState) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.state = max(s.state, state)
	s.host.announce()
}

func (s *Socket) currentState() socketState {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.state
}

// Waiting reports whether the peer has yet to come.
func (s *Socket) Waiting() bool { return s.currentState() == connecting }

// Connected reports whether the peer is there now.
func (s *Socket) Connected() bool { return s.currentState() == connected }

// Ended reports whether the connection has come and gone. Earlier input can still be read.
func (s *Socket) Ended() bool { return s.currentState() == ended }

func (s *Socket) receive(closed context.Context, connection net.Conn) {
	defer s.enter(ended)
	chunk := make([]byte, chunkSize)
	for {
		n, err := connection.Read(chunk)
		// A closed socket reads on and keeps nothing, as unread input would reset the connection and lose output.
		if n > 0 && closed.Err() == nil {
			s.deliver(closed, chunk[:n])
		}
		if err != nil {
			return
		}
	}
}

// deliver adds to the inbox, and waits until it has room again.
func (s *Socket) deliver(closed context.Context, input []byte) {
	s.mutex.Lock()
	s.inbox = append(s.inbox, input...)
	full := len(s.inbox) >= inboxSize
	s.mutex.Unlock()
	s.host.announce()
	if full {
		select {
		case <-s.drained:
		case <-closed.Done():
		}
	}
}

func (s *Socket) collect(buffer []byte) ([]byte, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if len(s.inbox) >= inboxSize {
		signal(s.drained)
	}
	buffer, s.inbox = append(buffer, s.inbox...), s.inbox[:0]
	if s.state == ended {
		return buffer, io.EOF
	}
	return buffer, nil
}

// Write queues output and never waits. Output for a peer that has gone is dropped,
// since no model can rule out that it leaves between a test and a write.
func (s *Socket) Write(p []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.broken {
		return len(p), nil
	}
	if len(s.outbox)+len(p) > MaxBuffered {
		return 0, fmt.Errorf("the socket's unsent output is over the limit of %d MiB; is its peer reading?", MaxBuffered>>20)
	}
	s.outbox = append(s.outbox, p...)
	signal(s.toSay)
	return len(p), nil
}

// Congested reports whether so much output is unsent that a writer that can wait should.
// [Host.Arrived] tells when it may have cleared.
func (s *Socket) Congested() bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return len(s.outbox) >= inboxSize
}

func (s *Socket) send(closed context.Context, connection net.Conn) {
	defer connection.Close()
	// Only a connection that is already closed refuses a deadline.
	defer context.AfterFunc(closed, func() { _ = connection.SetWriteDeadline(time.Now().Add(lingerTime)) })()
	var output []byte
	for last := false; !last; {
		select {
		case <-s.toSay:
		case <-closed.Done():
			last = true
		}
		if output = s.swapOutbox(output[:0], false); len(output) == 0 {
			continue
		}
		if n, err := connection.Write(output); err != nil {
			if unsent := len(output) - n + len(s.swapOutbox(nil, true)); errors.Is(err, os.ErrDeadlineExceeded) {
				s.host.unsent.Add(int64(unsent))
			}
			<-closed.Done() // the peer's last input may still be on its way to the inbox
			return
		}
	}
}

func (s *Socket) swapOutbox(empty []byte, broken bool) []byte {
	s.mutex.Lock()
	output := s.outbox
	s.outbox, s.broken = empty, broken
	s.mutex.Unlock()
	if len(output) >= inboxSize {
		s.host.announce()
	}
	return output
}

// Close drops the unread input, and ends the connection once the output has gone. It does not wait for that.
func (s *Socket) Close() error {
	if s.host.forget(s) {
		s.Reader = Reader{}
		s.enter(ended)
		s.cancel()
	}
	return nil
}
