"""Results put into English. The numbers come from `navrel.models`, which writes no sentences."""
