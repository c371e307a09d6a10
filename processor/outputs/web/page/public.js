// The public page. Other websites may frame it, so it has no other view, no link and no use for a token.

import {byId} from "./dom.js";
import {keepUpdating} from "./poll.js";
import {PublicBoard} from "./public_board.js";
import {startTheme} from "./theme.js";

const board = new PublicBoard();
byId("view").append(board.element);
startTheme(null);
keepUpdating(async () => {
  await board.load();
  board.show();
});
