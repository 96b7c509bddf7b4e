import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Servers and clients have an authority each, so that mixing the two up fails. */
export function createCertificates() {
  const folder = mkdtempSync(join(tmpdir(), "stoa-tls-"));

  function create(name: string, flags: string[] = []) {
    const [cert, key] = [join(folder, `${name}.pem`), join(folder, `${name}.key`)];
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1";
    const files = ["-subj", `/CN=${name}`, "-out", cert, "-keyout", key];
    execFileSync("openssl", [...request.split(" "), ...files, ...flags], { stdio: "pipe" });
    return { cert, key };
  }

  function issue(name: string, authority, extension: string) {
    const extensions = ["-addext", "basicConstraints=CA:FALSE", "-addext", extension];
    return create(name, ["-CA", authority.cert, "-CAkey", authority.key, ...extensions]);
  }

  const [servers, clients] = [create("servers"), create("clients")];
  const server = issue("server", servers, "subjectAltName=IP:127.0.0.1");
  const client = issue("client", clients, "extendedKeyUsage=clientAuth");
  const oneWay = {
    STOA_TLS_CERT_FILE: server.cert,
    STOA_TLS_KEY_FILE: server.key,
    STOA_TLS_CA_FILE: servers.cert,
  };
  const mutual = {
    ...oneWay,
    STOA_TLS_CLIENT_CA_FILE: clients.cert,
    STOA_TLS_CLIENT_CERT_FILE: client.cert,
    STOA_TLS_CLIENT_KEY_FILE: client.key,
  };
  return { oneWay, mutual, dispose: () => rmSync(folder, { recursive: true }) };
}
