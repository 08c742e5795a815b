package cluster

import (
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"
)

// Open connects to the server, and first starts it if it is embedded. It returns where workers can
// reach an embedded one, and a function that ends all this.
func (n Network) Open() (connection *nats.Conn, address string, closeAll func(), err error) {
	if n.Server != "" {
		connection, err = n.connect()
		return connection, "", connection.Close, err
	}
	release, err := n.claimStore()
	if err != nil {
		return nil, "", nil, err
	}
	embedded, err := n.serve()
	if err != nil {
		release()
		return nil, "", nil, fmt.Errorf("cannot start the server: %w", err)
	}
	connection, err = Network{Token: n.Token, Credentials: n.Credentials}.connect(nats.InProcessServer(embedded))
	closeAll = func() {
		connection.Close()
		embedded.Shutdown()
		embedded.WaitForShutdown()
		release()
	}
	if err != nil {
		closeAll()
	}
	return connection, reachable(embedded.ClientURL()), closeAll, err
}

// claimStore makes a temporary store, or locks the given one: two servers would wreck it.
func (n *Network) claimStore() (release func(), err error) {
	if n.Store == "" {
		n.Store, err = os.MkdirTemp("", "bnb-cluster-")
		return func() { _ = os.RemoveAll(n.Store) }, err // it is temporary either way
	}
	if err := os.MkdirAll(n.Store, 0o700); err != nil {
		return nil, fmt.Errorf("cannot make the store: %w", err)
	}
	lock := flock.New(filepath.Join(n.Store, "lock"))
	// Some cluster file systems have no locks, so only a lock that is held is an error.
	if locked, err := lock.TryLock(); err == nil && !locked {
		return nil, fmt.Errorf("another coordinator uses the store %s", n.Store)
	}
	return func() { _ = lock.Unlock() }, nil
}

// reachable replaces the host of a server that listens on all addresses by the machine's name.
func reachable(address string) string {
	u, err := url.Parse(address)
	if err != nil || !net.ParseIP(u.Hostname()).IsUnspecified() {
		return address
	}
	if name, err := os.Hostname(); err == nil {
		u.Host = net.JoinHostPort(name, u.Port())
	}
	return u.String()
}

// serve starts the embedded server, and waits until it is ready.
func (n Network) serve() (*server.Server, error) {
	options, err := n.serverOptions()
	if err != nil {
		return nil, err
	}
	embedded, err := server.NewServer(options)
	if err != nil {
		return nil, err
	}
	failed := make(fatalLog, 1)
	embedded.SetLogger(failed, false, false)
	embedded.Start()
	for !embedded.ReadyForConnections(reconnectWait) {
		if len(failed) > 0 {
			embedded.Shutdown()
			return nil, <-failed
		}
	}
	return embedded, nil
}

func (n Network) serverOptions() (options *server.Options, err error) {
	// The coordinator deletes a subproblem once its outcome is stored, so that has to be on the disk.
	options = &server.Options{
		JetStream:     true,
		StoreDir:      n.Store,
		SyncAlways:    true,
		NoSigs:        true,
		Authorization: n.Token,
	}
	if options.Host, options.Port, err = n.address(); err != nil {
		return nil, err
	}
	if n.Credentials != "" {
		public, err := publicKeyIn(n.Credentials)
		if err != nil {
			return nil, fmt.Errorf("credentials %s: %w", n.Credentials, err)
		}
		options.Nkeys = []*server.NkeyUser{{Nkey: public}}
	}
	if n.Certificate != "" {
		options.TLSVerify = n.Authority != ""
		options.TLSConfig, err = server.GenTLSConfig(&server.TLSConfigOpts{
			CertFile: n.Certificate,
			KeyFile:  n.Key,
			CaFile:   n.Authority,
			Verify:   options.TLSVerify,
		})
	} else if n.Authority != "" {
		err = errors.New("-tls-ca needs -tls-cert and -tls-key")
	}
	return options, err
}

func publicKeyIn(path string) (string, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	if hasJWT(content) {
		return "", errors.New("a JWT needs the server that issued it: the embedded one takes an NKey seed")
	}
	pair, err := nkeys.ParseDecoratedUserNKey(content)
	if err != nil {
		return "", err
	}
	return pair.PublicKey()
}

// A fatalLog keeps the first error that stops the server, and drops all else that it logs.
type fatalLog chan error

func (l fatalLog) Fatalf(format string, args ...any) {
	select {
	case l <- fmt.Errorf(format, args...):
	default:
	}
}

func (fatalLog) Noticef(string, ...any) {}
func (fatalLog) Warnf(string, ...any)   {}
func (fatalLog) Errorf(string, ...any)  {}
func (fatalLog) Debugf(string, ...any)  {}
func (fatalLog) Tracef(string, ...any)  {}
