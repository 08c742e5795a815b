package cluster

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strconv"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// A Network says how to reach a NATS server, or how to run one.
type Network struct {
	// Server is the URL of an existing server. Without it an embedded one is run.
	Server string
	// Listen is the embedded server's address, or empty for a free port on loopback.
	Listen string
	// Store is the folder of the embedded server's data, or empty for a temporary one.
	Store string
	// Token is a shared secret.
	Token string
	// Credentials is a file with an NKey seed and perhaps a JWT.
	Credentials string
	// Certificate and Key are the files of this side's identity in TLS.
	Certificate, Key string
	// Authority is a file with the certificates to trust.
	Authority string
}

// Check finds the mistakes that need no network.
func (n Network) Check() error {
	switch {
	case n.Server != "" && (n.Listen != "" || n.Store != ""):
		return errors.New("-listen and -store are for the embedded server, and do not go with -server")
	case (n.Certificate == "") != (n.Key == ""):
		return errors.New("-tls-cert and -tls-key go together")
	case n.Token != "" && n.Credentials != "":
		return errors.New("give a token or credentials, not both")
	case n.Listen == "":
		return nil
	}
	host, _, err := n.address()
	isLocal := host == "localhost" || net.ParseIP(host).IsLoopback()
	if err == nil && !isLocal && n.Token == "" && n.Credentials == "" {
		return fmt.Errorf("-listen %s is open to other machines, so it needs a token or credentials", n.Listen)
	}
	return err
}

func (n Network) address() (host string, port int, err error) {
	if n.Listen == "" {
		return "127.0.0.1", server.RANDOM_PORT, nil
	}
	host, portText, err := net.SplitHostPort(n.Listen)
	number, portErr := strconv.ParseUint(portText, 10, 16)
	if err != nil || portErr != nil {
		return "", 0, fmt.Errorf("-listen %s is not of the form HOST:PORT", n.Listen)
	}
	if number == 0 {
		return host, server.RANDOM_PORT, nil
	}
	return host, int(number), nil
}

// connect connects to the server. Once it has, it reconnects for ever.
func (n Network) connect(options ...nats.Option) (*nats.Conn, error) {
	options = append(options,
		nats.MaxReconnects(-1),
		nats.ReconnectWait(reconnectWait),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}), // the default one prints
	)
	if n.Token != "" {
		options = append(options, nats.Token(n.Token))
	}
	if n.Credentials != "" {
		option, err := n.credentials()
		if err != nil {
			return nil, err
		}
		options = append(options, option)
	}
	if n.Authority != "" {
		options = append(options, nats.RootCAs(n.Authority))
	}
	if n.Certificate != "" {
		options = append(options, nats.ClientCert(n.Certificate, n.Key))
	}
	connection, err := nats.Connect(n.Server, options...)
	if err != nil {
		return nil, fmt.Errorf("cannot connect to the server: %w", err)
	}
	return connection, nil
}

// Await connects to the server, and waits for it if it is not up yet. It returns nil if ctx ends first.
func (n Network) Await(ctx context.Context, log io.Writer) (*nats.Conn, error) {
	for first := true; ctx.Err() == nil; first = false {
		connection, err := n.connect()
		if !errors.Is(err, nats.ErrNoServers) {
			return connection, err
		}
		if first {
			fmt.Fprintln(log, "Waiting for the server.")
		}
		pause(ctx)
	}
	return nil, nil
}

func hasJWT(credentials []byte) bool { return bytes.Contains(credentials, []byte("USER JWT")) }

func (n Network) credentials() (nats.Option, error) {
	content, err := os.ReadFile(n.Credentials)
	if err != nil || hasJWT(content) {
		return nats.UserCredentials(n.Credentials), err
	}
	return nats.NkeyOptionFromSeed(n.Credentials)
}
