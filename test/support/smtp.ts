import { once } from "node:events";
import { simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";
import { expect } from "vitest";
import { reservePorts } from "./ports.js";

export type Smtp = Awaited<ReturnType<typeof startSmtp>>;

/** A real SMTP server on loopback that asks for a login. Give `url` to a shop as STOA_SMTP_URL. */
export async function startSmtp() {
  const { port, release } = await reservePorts();
  const login = { username: "shop", password: "p@ss/word" };
  /** As mailparser reads them, with the envelope's `recipients`. */
  const messages = [];
  /** By recipient: the reply code that refuses their mail. */
  const refusals = new Map<string, number>();
  let server: SMTPServer | undefined;

  function onAuth({ username, password }, _session, done) {
    const isRight = username === login.username && password === login.password;
    done(isRight ? null : new Error("Wrong login"), { user: username });
  }

  function onRcptTo({ address }, _session, done) {
    const responseCode = refusals.get(address);
    done(responseCode ? Object.assign(new Error("Mailbox unavailable"), { responseCode }) : null);
  }

  function onData(stream, { envelope }, done) {
    simpleParser(stream).then((message) => {
      messages.push({ ...message, recipients: envelope.rcptTo.map(({ address }) => address) });
      done();
    }, done);
  }

  /** Comes back on the same port, with its messages. */
  async function start() {
    server = new SMTPServer({
      disableReverseLookup: true,
      disabledCommands: ["STARTTLS"],
      allowInsecureAuth: true,
      closeTimeout: 100,
      onAuth,
      onRcptTo,
      onData,
    });
    await once(server.listen(port, "127.0.0.1"), "listening");
    // A sender that is killed resets its connection, and an unheard error would end the run.
    server.on("error", () => {});
  }

  async function stop() {
    await new Promise((resolve) => (server ? server.close(resolve) : resolve(undefined)));
    server = undefined;
  }

  const mailTo = (address: string) =>
    messages.filter(({ recipients }) => recipients.includes(address));

  /** Waits for the first mail to an address whose subject matches. */
  async function waitForMail(address: string, subject = /./) {
    const find = () => mailTo(address).find((message) => subject.test(message.subject));
    await expect.poll(find).toBeDefined();
    return find();
  }

  await start();
  return {
    url: `smtp://${login.username}:${encodeURIComponent(login.password)}@127.0.0.1:${port}`,
    messages,
    refusals,
    mailTo,
    waitForMail,
    start,
    stop,
    dispose: () => stop().then(release),
  };
}
