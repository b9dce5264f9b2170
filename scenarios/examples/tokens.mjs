// Actors for `ActorSystem`: each passes every token that it gets to a random neighbour.
export const TOKEN = 2;

const token = { words: new Int32Array(1), length: 1 };

class TokenPasser {
  passed = 0;

  receive(mail, context) {
    while (mail.next()) {
      token.words[0] = mail.words[mail.start];
      context.send(context.random(context.portCount), TOKEN, token);
      this.passed++;
    }
  }

  state() {
    return this.passed;
  }
}

export default () => new TokenPasser();
