% Nash stability: no slot is closed, and whoever is alone takes any guest.

host(C,J) :- lone(A), has_color(A,C), color(J,_).
