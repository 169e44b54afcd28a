package goldsmith_test

import (
	"fmt"
	"log"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	goldsmith "goldsmith/clients/go"
)

// `make setup` installs it.
const executable = "../../.venv/bin/goldsmith"

// shared serves every test that only needs sessions of its own.
var shared *server

func TestMain(m *testing.M) {
	directory, err := os.MkdirTemp("", "goldsmith-go-test")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(directory)
	if shared, err = launch(directory); err != nil {
		log.Panic(err)
	}
	defer shared.kill()
	m.Run()
}

// A server is a `goldsmith serve` process. It keeps its address and its store through restarts.
type server struct {
	address, directory string
	flags              []string
	process            *exec.Cmd
}

func launch(directory string, flags ...string) (*server, error) {
	address, err := freeAddress()
	if err != nil {
		return nil, err
	}
	s := &server{address: address, directory: directory, flags: flags}
	return s, s.start()
}

func ownServer(t *testing.T, flags ...string) *server {
	s := must(launch(t.TempDir(), flags...))(t)
	t.Cleanup(s.kill)
	return s
}

func freeAddress() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return listener.Addr().String(), listener.Close()
}

func (s *server) start() error {
	output, err := os.Create(filepath.Join(s.directory, "log"))
	if err != nil {
		return err
	}
	defer output.Close()
	store := "sqlite:///" + filepath.Join(s.directory, "sessions.db")
	s.process = exec.Command(executable, append([]string{"serve", "--listen", s.address, "--store", store}, s.flags...)...)
	s.process.Stderr = output
	s.process.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "GOLDSMITH_") })
	if err := s.process.Start(); err != nil {
		return fmt.Errorf("the tests need a server, which `make setup` installs: %w", err)
	}
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if conn, err := net.Dial("tcp", s.address); err == nil {
			return conn.Close()
		}
	}
	s.kill()
	logged, _ := os.ReadFile(output.Name())
	return fmt.Errorf("the server did not start:\n%s", logged)
}

func (s *server) kill() {
	_ = s.process.Process.Kill()
	_ = s.process.Wait()
}

func (s *server) restart(t *testing.T) {
	s.kill()
	succeed(t, s.start())
}

func (s *server) client(t *testing.T, options goldsmith.Options) *goldsmith.Client {
	client := must(goldsmith.NewClient(s.address, options))(t)
	t.Cleanup(func() { client.Close() })
	return client
}
