\* The towers of Hanoi, in the P syntax of PlusCal: a macro, a recursive procedure and automatic labels.
\* expect exit: 0
\* expect distinct: 80
---- MODULE Towers ----
EXTENDS Naturals, Sequences, TLC
CONSTANT Discs

Tower == [disc \in 1..Discs |-> disc]

(* PlusCal options (termination)

--algorithm Towers
  variables pegs = <<Tower, <<>>, <<>>>>, moves = 0;

  macro Move(source, target) begin
    source := Tail(source) || target := <<Head(source)>> \o target;
    moves := moves + 1
  end macro;

  procedure Shift(count, from, to) begin
    if count > 0 then
      call Shift(count - 1, from, 6 - from - to);
      Move(pegs[from], pegs[to]);
      call Shift(count - 1, 6 - from - to, to)
    end if;
    return
  end procedure;

begin
  call Shift(Discs, 1, 3);
  assert pegs[3] = Tower /\ moves = 2^Discs - 1
end algorithm *)

SmallestOnTop == \A peg \in 1..3 : \A i \in 2..Len(pegs[peg]) : pegs[peg][i - 1] < pegs[peg][i]
====
