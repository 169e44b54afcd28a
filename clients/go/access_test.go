package goldsmith_test

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	goldsmith "goldsmith/clients/go"
)

const annsToken, bobsToken = "made-up-token-for-ann", "made-up-token-for-bob"

func write(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	succeed(t, os.WriteFile(path, content, 0o600))
	return path
}

// selfSigned returns the paths of a new certificate for 127.0.0.1 and its key.
func selfSigned(t *testing.T) (certificate, key string) {
	private := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))(t)
	template := &x509.Certificate{
		Subject:     pkix.Name{CommonName: "test"},
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore:   time.Now().Add(-time.Hour),
		NotAfter:    time.Now().Add(time.Hour),
	}
	signed := must(x509.CreateCertificate(rand.Reader, template, template, private.Public(), private))(t)
	return write(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed})),
		write(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(private))(t)}))
}

func TestMutualTLSAndTokens(t *testing.T) {
	ctx := t.Context()
	certificate, key := selfSigned(t)
	server := ownServer(t, "--tls-cert", certificate, "--tls-key", key, "--tls-client-ca", certificate,
		"--tokens-file", write(t, []byte("ann "+annsToken+" name=Ann\nbob "+bobsToken+"\n")))
	pair, roots := must(tls.LoadX509KeyPair(certificate, key))(t), x509.NewCertPool()
	roots.AddCert(pair.Leaf)
	token := annsToken + "\n"
	options := goldsmith.Options{
		TLS:      &tls.Config{RootCAs: roots, Certificates: []tls.Certificate{pair}},
		Token:    func(context.Context) (string, error) { return token, nil },
		RetryFor: -1,
	}
	session := start(t, server.client(t, options), names)
	equal(t, current(t, session), names)
	caller := must(server.client(t, options).Caller(ctx))(t)
	equal(t, append(caller.Roles, caller.Tenant, caller.Name), []string{"admin", "ann", "Ann"})

	var err error
	for other, want := range map[string]error{
		bobsToken:               goldsmith.ErrNotFound,
		"made-up-token-for-eve": goldsmith.ErrAccess,
		"two words":             goldsmith.ErrInvalidInput,
	} {
		token = other
		_, err = session.Status(ctx)
		fails(t, err, want, "")
	}

	options.Token = goldsmith.StaticToken(annsToken)
	options.TLS = &tls.Config{RootCAs: roots}
	_, err = server.client(t, options).Session(session.ID()).Status(ctx)
	fails(t, err, goldsmith.ErrUnavailable, "")
	options.TLS = &tls.Config{Certificates: []tls.Certificate{pair}}
	_, err = server.client(t, options).Session(session.ID()).Status(ctx)
	fails(t, err, goldsmith.ErrUnavailable, "certificate")
}

func TestTheErrorOfATokenFunctionIsPassedOn(t *testing.T) {
	sealed := errors.New("the vault is sealed")
	client := shared.client(t, goldsmith.Options{Token: func(context.Context) (string, error) { return "", sealed }})
	_, err := client.Session("any").Status(t.Context())
	equal(t, err, sealed)
}

// NewClient opens no connection, so these addresses are only ever read as text.
func TestATokenLeavesThisMachineUnencryptedOnlyIfAllowed(t *testing.T) {
	options := goldsmith.Options{Token: goldsmith.StaticToken(annsToken)}
	for _, address := range []string{"goldsmith.invalid:50051", "localhost.invalid", "127.0.0.1.invalid:1"} {
		_, err := goldsmith.NewClient(address, options)
		fails(t, err, goldsmith.ErrInvalidInput, "unencrypted")
	}
	options.AllowPlaintextToken = true
	succeed(t, must(goldsmith.NewClient("goldsmith.invalid:50051", options))(t).Close())
}
