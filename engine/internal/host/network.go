package host

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"time"
)

const (
	loopback    = "127.0.0.1"
	dialTimeout = 2 * time.Second
	redialPause = 50 * time.Millisecond
)

// An UnreachableError is a connection that was allowed, but failed.
type UnreachableError struct {
	Address string
	Err     error
}

func (e *UnreachableError) Error() string {
	return fmt.Sprintf("cannot connect to %s: %v", e.Address, e.Err)
}

// Listen listens at once, and accepts one peer in the background.
// Only this machine can reach the port, unless the network is allowed.
func (h *Host) Listen(port int64) (*Socket, error) {
	if err := h.permitSocket(port); err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp4", h.listenAddress(port))
	if err != nil {
		return nil, fmt.Errorf("cannot listen on port %d: %w", port, reason(err))
	}
	s := h.start(connecting, func(context.Context) (net.Conn, error) {
		defer listener.Close()
		return listener.Accept()
	})
	// Closing the listener here, and not in the background, frees the port before Close returns.
	cancel := s.cancel
	s.cancel = func() {
		listener.Close()
		cancel()
	}
	return s, nil
}

func (h *Host) listenAddress(port int64) string {
	if h.options.AllowNetwork {
		return joinAddress("", port)
	}
	return joinAddress(loopback, port)
}

// Dial connects at once, or gives an [UnreachableError] within a short time.
func (h *Host) Dial(name string, port int64) (*Socket, error) {
	address, err := h.permitAddress(name, port)
	if err != nil {
		return nil, err
	}
	connection, err := dial(context.Background(), address)
	if err != nil {
		return nil, &UnreachableError{joinAddress(name, port), reason(err)}
	}
	return h.start(connected, func(context.Context) (net.Conn, error) { return connection, nil }), nil
}

// KeepDialling tries to connect in the background, until the server is there or the socket is closed.
func (h *Host) KeepDialling(name string, port int64) (*Socket, error) {
	address, err := h.permitAddress(name, port)
	if err != nil {
		return nil, err
	}
	return h.start(connecting, func(closed context.Context) (net.Conn, error) {
		for {
			if connection, err := dial(closed, address); err == nil {
				return connection, nil
			}
			select {
			case <-closed.Done():
				return nil, closed.Err()
			case <-time.After(redialPause):
			}
		}
	}), nil
}

func dial(ctx context.Context, address string) (net.Conn, error) {
	dialer := net.Dialer{Timeout: dialTimeout}
	return dialer.DialContext(ctx, "tcp", address)
}

// permitAddress returns the address to dial, or the reason why the model may not.
// It looks up no name, since a look-up already leaves the machine.
func (h *Host) permitAddress(name string, port int64) (string, error) {
	if err := h.permitSocket(port); err != nil {
		return "", err
	}
	address := joinAddress(name, port)
	switch number, err := netip.ParseAddr(name); {
	case name == "":
		return "", errors.New("cannot connect to a host whose name is empty")
	case strings.EqualFold(name, "localhost"):
		return joinAddress(loopback, port), nil
	case err == nil && number.IsLoopback(), h.options.AllowNetwork:
		return address, nil
	case h.ask(fmt.Sprintf("The model wants to connect to %s. Let it use the network?", address)):
		h.options.AllowNetwork = true
		return address, nil
	}
	return "", fmt.Errorf("the model may not connect to %s: its sockets stay on localhost; to allow it, run with --allow-network", address)
}

func (h *Host) permitSocket(port int64) error {
	err := errors.Join(checkPort(port), h.checkRoom())
	h.usedNetwork = h.usedNetwork || err == nil
	return err
}

func checkPort(port int64) error {
	if port < 1 || port > 65535 {
		return fmt.Errorf("a port number is from 1 to 65535, not %d", port)
	}
	return nil
}

func joinAddress(name string, port int64) string {
	return net.JoinHostPort(name, strconv.FormatInt(port, 10))
}
