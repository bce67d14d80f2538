% The stlc rules in Prolog, written for speed: the occurs check is made only where it is needed.
% Usage: swipl stlc.pl count N | swipl stlc.pl check FILE. It prints the answer and CPU seconds.

:- initialization(main, main).

typing(var(X), G, A) :- lookup(G, X, B), unify_with_occurs_check(A, B).
typing(lam(X, E), G, arrow(A, B)) :- typing(E, [X-A|G], B).
typing(app(E1, E2), G, B) :- typing(E1, G, arrow(A, B)), typing(E2, G, A).

lookup([Y-B|G], X, A) :- ( X == Y -> A = B ; lookup(G, X, A) ).

% The same rules backwards, threading the size that is left.
sized(var(X), G, A, N, N) :- member(X-B, G), unify_with_occurs_check(A, B).
sized(lam(X, E), G, arrow(A, B), N0, N) :- succ(N1, N0), sized(E, [X-A|G], B, N1, N).
sized(app(E1, E2), G, B, N0, N) :-
    succ(N1, N0), sized(E1, G, arrow(A, B), N1, N2), sized(E2, G, A, N2, N).

timed(Goal, Answer) :-
    statistics(process_cputime, Start), call(Goal), statistics(process_cputime, End),
    Seconds is End - Start, format("~w ~6f~n", [Answer, Seconds]).

main([count, Text]) :-
    atom_number(Text, N), timed(aggregate_all(count, sized(_, [], _, N, 0), Count), Count).
main([check, File]) :-
    read_file_to_terms(File, [Term], []), garbage_collect,
    timed(( typing(Term, [], _) -> Answer = 1 ; Answer = 0 ), Answer).
