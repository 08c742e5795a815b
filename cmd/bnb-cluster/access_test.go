package main

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/nats-io/nkeys"
)

func written(t *testing.T, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func seedFile(t *testing.T) string { return written(t, must(must(nkeys.CreateUser()).Seed())) }

// certificate returns the files of one for loopback that is its own authority.
func certificate(t *testing.T) (cert, key string) {
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{
		NotAfter:              time.Now().Add(time.Hour),
		IPAddresses:           []net.IP{net.IPv4(127, 0, 0, 1)},
		IsCA:                  true,
		BasicConstraintsValid: true,
	}
	der := must(x509.CreateCertificate(rand.Reader, template, template, public, private))
	return written(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})),
		written(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(private))}))
}

func TestOnlyWorkersWithTheSecretGetIn(t *testing.T) {
	seed := seedFile(t)
	cert, key := certificate(t)
	otherCert, otherKey := certificate(t)
	const (
		refused    = "(?i)authorization violation"
		unverified = "cannot connect.*(tls|broken pipe|reset|EOF)"
	)
	for name, c := range map[string]struct {
		server, right []string
		wrong         [][]string
		message       string
	}{
		"token": {
			server:  []string{"-token=sesame"},
			right:   []string{"-token=sesame"},
			wrong:   [][]string{nil, {"-token=barley"}},
			message: refused,
		},
		"credentials": {
			server:  []string{"-creds", seed},
			right:   []string{"-creds", seed},
			wrong:   [][]string{nil, {"-creds", seedFile(t)}},
			message: refused,
		},
		"TLS": {
			server:  []string{"-tls-cert", cert, "-tls-key", key},
			right:   []string{"-tls-ca", cert},
			wrong:   [][]string{nil, {"-tls-ca", otherCert}},
			message: unverified,
		},
		"mutual TLS": {
			server:  []string{"-tls-cert", cert, "-tls-key", key, "-tls-ca", cert},
			right:   []string{"-tls-cert", cert, "-tls-key", key, "-tls-ca", cert},
			wrong:   [][]string{{"-tls-ca", cert}, {"-tls-cert", otherCert, "-tls-key", otherKey, "-tls-ca", cert}},
			message: unverified,
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			url := knapsacks.coordinate(t, c.server...).url()
			for _, args := range c.wrong {
				work(t, url, args...).checkFails(1, c.message)
			}
			work(t, url, c.right...).await("starts")
		})
	}
}

func TestBadUsage(t *testing.T) {
	file := knapsacks.file(t)
	for message, args := range map[string][]string{
		"Usage: bnb-cluster VERB":      nil,
		"did you mean solve?":          {"slove", "-threads", "2", file},
		"want one of solve, work":      {file},
		"of bnb-cluster solve only":    {"work", "-store", "a"},
		"needs -server":                {"work"},
		"needs a token or credentials": {"solve", file, "-listen", ":4222"},
		"open to other machines":       {"solve", file, "-listen", "192.0.2.1:4222"},
		"HOST:PORT":                    {"solve", file, "-listen", "4222"},
		"do not go with -server":       {"solve", file, "-store", "a", "-server", "b"},
		"go together":                  {"solve", file, "-tls-key", "a"},
		"up to 64 letters":             {"solve", file, "-job", "a.b"},
		"no flag -deterministic":       {"solve", file, "-deterministic"},
	} {
		start(t, args...).checkFails(2, message)
	}
}
