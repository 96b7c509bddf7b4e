package config

import (
	"crypto/tls"
	"crypto/x509"
	"os"
)

const (
	certificateFile       = "STOA_TLS_CERT_FILE"
	keyFile               = "STOA_TLS_KEY_FILE"
	clientCAFile          = "STOA_TLS_CLIENT_CA_FILE"
	caFile                = "STOA_TLS_CA_FILE"
	clientCertificateFile = "STOA_TLS_CLIENT_CERT_FILE"
	clientKeyFile         = "STOA_TLS_CLIENT_KEY_FILE"
)

// tls gives no server configuration for a cleartext port. Without a client certificate of its own,
// the service shows the services that it calls the one that it serves with.
func (e *environment) tls() (server, client *tls.Config) {
	client = &tls.Config{RootCAs: e.authorities(caFile)}
	if e.get(certificateFile) != "" || e.get(keyFile) != "" || e.get(clientCAFile) != "" {
		server = &tls.Config{Certificates: e.identity(certificateFile, keyFile), ClientCAs: e.authorities(clientCAFile)}
		if server.ClientCAs != nil {
			server.ClientAuth = tls.RequireAndVerifyClientCert
		}
		client.Certificates = server.Certificates
	}
	if e.get(clientCertificateFile) != "" || e.get(clientKeyFile) != "" {
		client.Certificates = e.identity(clientCertificateFile, clientKeyFile)
	}
	return server, client
}

func (e *environment) identity(certificateName, keyName string) []tls.Certificate {
	certificate, err := tls.X509KeyPair(e.file(certificateName), e.file(keyName))
	if err != nil {
		e.refuse(certificateName, "a PEM certificate whose private key is in "+keyName)
	}
	return []tls.Certificate{certificate}
}

func (e *environment) authorities(name string) *x509.CertPool {
	if e.get(name) == "" {
		return nil
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(e.file(name)) {
		e.refuse(name, "a file of PEM certificates")
	}
	return pool
}

func (e *environment) file(name string) []byte {
	contents, err := os.ReadFile(e.get(name))
	if err != nil {
		e.refuse(name, "the path of a PEM file that can be read")
	}
	return contents
}
