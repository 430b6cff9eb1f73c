# Ways of writing English that the labelled text seldom has. docs/manifests.md explains the keys.

contractions: {is: "'s", has: "'s", had: "'d", would: "'d", will: "'ll", are: "'re", have: "'ve"}

titles: [
  Adm, Amb, Assoc, Atty, Brig, Capt, Cdr, Cmdr, Cmdt, Col, Councillor, Cpl, Dame, Det, Dr, Fr, Gen, Gov,
  Hon, Insp, Judge, Lt, Maj, Mayor, Mgr, Miss, Mlle, Mme, Mr, Mrs, Ms, Msgr, Mx, Ofc, Pastor, Pres, Prof,
  Professor, Pte, Pvt, Rabbi, Rep, Rev, Revd, Sen, Sgt, Sir, Spc, Sr, Supt,
]

currency_codes: [
  USD, USD, EUR, EUR, GBP, JPY, CHF, CAD, AUD, NZD, CNY, RMB, HKD, SGD, INR, KRW, SEK, NOK, DKK, PLN, CZK,
  HUF, RUB, TRY, BRL, MXN, ZAR, AED, SAR, ILS, THB, IDR, NGN,
]

date_formats: ["%Y - %m - %d", "%Y - %m - %d", "%d - %m - %Y", "%d.%m.%Y", "%d.%m.%y", "%m/%d/%Y", "%d/%m/%y", "%Y/%m/%d"]
