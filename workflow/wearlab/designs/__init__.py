"""The three designs of study. A kind of study is declared over one of them."""
