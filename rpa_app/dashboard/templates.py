"""Tables to download and fill in. Their numbers are invented."""

from rpa_core.support.messages import say

TEMPLATES = {
    say("life-table.csv"): say("""\
age,survival,survival_sd,eggs,eggs_sd,maturity,length_mm
0,0.004,0.0015,0,0,0,7
1,0.4,0.06,0,0,0,62
2,0.55,0.06,600,90,0.5,108
3,0.6,0.05,1100,160,1,141
4,0.6,0.05,1500,220,1,165
5,0,0,1800,270,1,182
"""),
    say("stage-table.csv"): say("""\
stage,duration,survival,survival_sd,fecundity,fecundity_sd,length_mm
Young of the year,1,0.01,0.004,0,0,10
Juvenile,3,0.55,0.06,0,0,90
Young adult,4,0.75,0.04,110,20,260
Old adult,,0.8,0.04,220,40,400
"""),
    say("matrix.csv"): say("""\
,Yearling,Juvenile,Adult
Yearling,0,0.2,1.4
Juvenile,0.45,0.35,0
Adult,0,0.25,0.75
"""),
    say("yearly-matrices.csv"): say("""\
year,class,Yearling,Juvenile,Adult
2021,Yearling,0,0.2,1.4
2021,Juvenile,0.45,0.35,0
2021,Adult,0,0.25,0.75
2022,Yearling,0,0.1,0.8
2022,Juvenile,0.35,0.3,0
2022,Adult,0,0.2,0.7
2023,Yearling,0,0.3,1.9
2023,Juvenile,0.5,0.35,0
2023,Adult,0,0.3,0.8
"""),
    say("aged-fish.csv"): say("""\
age,length_mm,count
1,58,22
1,67,26
2,101,13
2,114,14
3,134,8
3,149,7
4,157,5
4,173,4
5,175,3
5,190,2
6,188,2
6,204,1
7,203,2
8,211,1
"""),
}
